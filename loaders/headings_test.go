package loaders_test

import (
	"fmt"
	"strings"
	"testing"
)

// Each pair of patterns heads the voltages and the currents, in columns, in rows
// and as the tags of a long table.
func TestTwinNames(t *testing.T) {
	const want = "B[1.5 2]|[1 2] D[3 4.5]|[0.5 -3] E[5.5 7]|[-1.5 1]"
	for pair, scale := range map[string]float64{
		"V% I%": 1, "v% i%": 1, "%V %I": 1, "%voltage %current": 1, "VOLTAGE% CURRENT%": 1, "%Voltage %Current": 1,
		"%_v %_a": 1, "%/V %/I": 1, "V[%] I[%]": 1, "V_% Iinj_%": 1, "%_volt %_curr": 1, "v(%) i(%)": 1,
		"%mV %mA": 1e3, "%_mv %_ma": 1e3, "mV_% mA_%": 1e3, "%{mV} %{mA}": 1e3, "%(mV_DC) %(mA_DC)": 1e3, "voltage_mV_% current_mA_%": 1e3,
	} {
		voltage, current, _ := strings.Cut(pair, " ")
		columns, rows, long := []string{"time", "0", "1"}, "node,m1,m2", "time,tag,value"
		for k, values := range [][2]float64{{1.5, 2}, {1, 2}, {3, 4.5}, {0.5, -3}, {5.5, 7}, {-1.5, 1}} {
			name := strings.Replace([]string{voltage, current}[k%2], "%", "BDE"[k/2:k/2+1], 1)
			columns[0] += "," + name
			rows += " / " + name
			for time, v := range values {
				columns[1+time] += fmt.Sprint(",", v*scale)
				rows += fmt.Sprint(",", v*scale)
				long += fmt.Sprintf(" / %d,%s,%g", time, name, v*scale)
			}
		}
		checkLines(t, []reading{
			{name: pair + " in columns", text: strings.Join(columns, " / "), want: want},
			{name: pair + " in rows", text: rows, want: want},
			{name: pair + " as tags", text: long, want: want},
		})
	}
}

func TestWhatNamesAndRowsSay(t *testing.T) {
	checkLines(t, []reading{
		{name: "run together", text: "time,busAVoltage,busACurrent,busBVoltage,busBCurrent / 0,1.5,1,3,-1 / 1,2,2,4,-2", want: "busA[1.5 2]|[1 2] busB[3 4]|[-1 -2]"},
		{name: "names that end as a prefix would", text: "time,roomV,roomA,damV,damA,hallV,hallA / 0,1.5,1,3,-1,4,0 / 1,2,2,4,-2,5,0", want: "room[1.5 2]|[1 2] dam[3 4]|[-1 -2] hall[4 5]|[0 0]"},
		{name: "no twins", text: "time,Vienna,Venice,Istanbul,Izmir / 0,1.5,1,3,4 / 1,2,2,4,5", want: "Vienna[1.5 2] Venice[1 2] Istanbul[3 4] Izmir[4 5]"},
		{name: "users and items", text: "name,f1,f2 / u1,1.5,2 / u2,3,4 / i1,5,6 / i2,7,8", want: "u1[1.5 2] u2[3 4] i1[5 6] i2[7 8]"},
		{name: "twins overruled", text: "node,m1,m2 / v1,1.5,2 / v2,3,4 / i1,5,6 / i2,7,8", options: options{Columns: "m*=voltage"}, want: "v1[1.5 2] v2[3 4] i1[5 6] i2[7 8]"},
		{name: "a unit inside", text: "time,a_mV_avg,b_mV_avg / 0,1500,3000 / 1,2000,4500", want: "a_mV_avg[1.5 2] b_mV_avg[3 4.5]"},
		{name: "joined units", text: "time,aMilliVolts,ch2mV,cVoltageMv / 0,1500,3000,5500 / 1,2000,4500,7000", want: "aMilliVolts[1.5 2] ch2mV[3 4.5] cVoltageMv[5.5 7]"},
		{name: "a closing rating", text: "time,Bus 11 kV,Bus 33 kV / 0,1.5,3 / 1,2,4.5", want: "Bus 11 kV[1.5 2] Bus 33 kV[3 4.5]"},
		{name: "from and to as times", text: "from,to,meter,voltage / 0,9,a,1.5 / 0,9,b,3 / 0,9,c,5.5 / 9,18,a,2 / 9,18,b,4.5 / 9,18,c,7", want: volts},
		{name: "perhaps currents", text: "time,node,voltage,Iload / 0,a,1.5,0.5 / 0,b,3,1 / 1,a,2,1 / 1,b,4,1", want: "a[1.5 2] b[3 4]", warning: "--column NAME=current"},
		{name: "stamps and a trigger", text: ",a,b,c,Trigger / 20240305_094500,1.5,3,5.5,0 / 20240305_100000,2,4.5,7,1", want: volts},
		{name: "a rating is no unit", text: "time,11 kV north,11 kV south / 0,1.5,3 / 1,2,4.5", want: "11 kV north[1.5 2] 11 kV south[3 4.5]"},
		{name: "units in the rows' names", text: "node,m1,m2 / a (mV),1500,2000 / b (V),3,4.5 / c (mV),5500,7000", want: "a[1.5 2] b (V)[3 4.5] c[5.5 7]"},
		{name: "a unit said twice", text: "time,tag,value,unit / 0,a_mV,1500,mV / 0,b_mV,3000,mV / 1,a_mV,2000,mV / 1,b_mV,4500,mV", want: "a_mV[1.5 2] b_mV[3 4.5]"},
		{name: "a unit in rows and columns", text: "node,m1 (mV),m2 (mV) / a (mV),1500,2000 / b (mV),3000,4500", want: "a (mV)[1.5 2] b (mV)[3 4.5]"},
		{name: "a column of units", text: "node,unit,m1,m2 / a,mV,1500,2000 / b,V,3,4.5 / c,mV,5500,7000", want: volts},
		{name: "a column of quantities", text: "node,kind,m1,m2,m3 / a,V,1.5,2,3 / a,I,1,2,3 / b,V,3,4.5,5 / b,I,-1,-2,-3", want: "a[1.5 2 3]|[1 2 3] b[3 4.5 5]|[-1 -2 -3]"},
		{name: "units for each reading", text: "time,node,voltage,voltage_unit,current,current_unit / 0,a,1500,mV,1,mA / 0,b,3,V,-1,mA / 1,a,2,V,2,A / 1,b,4,V,-2,A", want: "a[1.5 2]|[0.001 2] b[3 4]|[-0.001 -2]"},
		{name: "a unit in a comment", text: "# Units: mV / time,a,b,c / 0,1.5,3,5.5 / 1,2,4.5,7", want: volts, warning: "--column 2-4=voltage:mV"},
		{name: "a temperature beside voltages", text: "time,V_a,V_b,I_a,I_b,temp / 0,1.5,3,1,-1,20.5 / 1,2,4,2,-2,21", want: "a[1.5 2]|[1 2] b[3 4]|[-1 -2]"},
		{name: "a temperature beside names", text: "time,a,b,temperature / 0,1.5,3,20.5 / 1,2,4,21", want: "a[1.5 2] b[3 4] temperature[20.5 21]", warning: "--column 4=ignored"},
		{name: "statistics below a log", text: "time,a,b,c / 9:00,1.5,3,5.5 / 9:15,2,4.5,7 / min,1.5,3,5.5 / max,2,4.5,7", want: volts},
		{name: "a date in parts", text: "year,month,day,a,b,c / 2024,1,31,1.5,3,5.5 / 2024,2,1,2,4.5,7", want: volts},
	})
}

func TestHeadingsOfWeights(t *testing.T) {
	for heading, weight := range map[string]string{
		"Rohm": "2", "ROhms": "2", "Rdc": "2", "lineresistance": "2", "R (k)": "0.002", "resistance_k": "0.002",
		"Resistance (k Ohm)": "0.002", "Resistance (m-ohm)": "2000", "resistanceKOhm": "0.002", "conductanceMilliSiemens": "500", "G (1/Ohm)": "0.5",
		"g_ms": "500", "value": "2R0",
		"length_m,r_ohm_km": "500,4", "km,r_per_km": "0.5,4", "resistance,unit": "0.002,k",
	} {
		checkLines(t, []reading{{name: heading, text: fmt.Sprintf("from,to,%s / a,b,%s / b,c,%[2]s", heading, weight), want: "3: a-b=0.5 b-c=0.5"}})
	}
	checkLines(t, []reading{
		{name: "perhaps a resistance", text: "from,to,line_r / a,b,2", want: "2: a-b=2", warning: "--column 3=resistance"},
		{name: "an unknown unit", text: "from,to,R (1e-3 ohm) / a,b,2", want: "2: a-b=0.5", warning: "not known as a unit"},
		{name: "ends of any name", text: "part,left,right,ohms / p,a,b,2 / q,b,c,4 / s,c,a,8", want: "3: a-b=0.5 a-c=0.125 b-c=0.25"},
	})
}

// The values are those of ngspice 39.
func TestConditionalNetlists(t *testing.T) {
	const choice = "t\n.subckt s p q k=0\n.if (k == 1)\nR1 p q 2\n.elseif(k > 1)\n.if (k == 2)\nR1 p q 4\n.else\nR1 p q 8\n.endif\n.else\nR1 p q 10\n.endif\n.ends\n"
	checkAll(t, "c.sp", []reading{
		{name: "for each instance", text: choice + "X1 a b s k=1\nX2 b c s k=2\nX3 c d s k=3\nX4 d e s\n", want: "5: a-b=0.5 b-c=0.25 c-d=0.125 d-e=0.1", quiet: true},
		{name: "one name in two branches", text: choice + ".param on=0\n.if (on)\nX1 a b s k=1\nD1 a b d\n.else\nX1 a b s k=2\n.endif\n", want: "2: a-b=0.25", quiet: true},
		{text: "t\n.if (1)\nR1 a b 2\n", refusal: "line 2: .if has no .endif"},
		{text: "t\nR1 a b 2\n.else\n", refusal: "line 3: .else follows no .if"},
		{text: "t\n.if (0)\n.param r=2\n.endif\nR1 a b {r}\n", refusal: `line 3: ".param" is inside an .if block`},
	})
}
