package model

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strconv"
	"testing"
)

// randomise fills in every field that JSON carries, and leaves some numbers undefined.
func randomise(v reflect.Value, random *rand.Rand) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			if v.Type().Field(i).Tag.Get("json") != "-" {
				randomise(v.Field(i), random)
			}
		}
	case reflect.Pointer:
		if random.IntN(4) > 0 {
			v.Set(reflect.New(v.Type().Elem()))
			randomise(v.Elem(), random)
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), random.IntN(3), 3))
		for i := range v.Len() {
			randomise(v.Index(i), random)
		}
	case reflect.Float64:
		v.SetFloat(random.NormFloat64() * math.Pow(10, float64(random.IntN(40)-20)))
		if v.Type() == reflect.TypeFor[Float]() && random.IntN(3) == 0 {
			v.SetFloat(math.NaN())
		}
	case reflect.Int:
		v.SetInt(random.Int64N(1000))
	case reflect.Bool:
		v.SetBool(random.IntN(2) == 0)
	case reflect.String:
		v.SetString(`"σ²` + strconv.Itoa(random.IntN(100)))
	}
}

// spell writes out a value with what its pointers lead to. Unlike ==, it takes
// one NaN for another.
func spell(v reflect.Value) (text string) {
	switch v = reflect.Indirect(v); v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			text += v.Type().Field(i).Name + "{" + spell(v.Field(i)) + "} "
		}
		return text
	default:
		return fmt.Sprint(v)
	}
}

func TestAReportSurvivesJSON(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 200 {
		var want, got Report
		randomise(reflect.ValueOf(&want).Elem(), random)
		if i%2 == 0 {
			want.Params.Sigma2 = math.Inf(1)
		}
		text, err := json.Marshal(want)
		if err == nil {
			err = json.Unmarshal(text, &got)
		}
		if a, b := spell(reflect.ValueOf(got)), spell(reflect.ValueOf(want)); err != nil || a != b {
			t.Fatalf("error %v; read back\n%s\nfor\n%s", err, a, b)
		}
	}
}

func TestParamsKeepWhatJSONLacks(t *testing.T) {
	got, want := DefaultParams(), DefaultParams()
	got.Sigma2, want.Sigma2, want.K = 2, 2, 9
	if err := json.Unmarshal([]byte(`{"k": 9}`), &got); err != nil || got != want {
		t.Errorf("got %+v and %v", got, err)
	}
}
