package serve_test

import (
	"crypto/rand"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	gossh "golang.org/x/crypto/ssh"

	"github.com/sglab/sglab/internal/serve"
)

// claimed offers a public key whose private half it does not have.
type claimed struct {
	gossh.Signer
	key gossh.PublicKey
}

func (c claimed) PublicKey() gossh.PublicKey { return c.key }

func TestWaysIn(t *testing.T) {
	t.Parallel()
	student, teacher, stranger := newKey(), newKey(), newKey()
	students, teachers := serve.Keys{student.PublicKey()}, serve.Keys{teacher.PublicKey()}
	ways := map[string][]gossh.AuthMethod{
		"nothing":  nil,
		"student":  {gossh.PublicKeys(student)},
		"teacher":  {gossh.PublicKeys(stranger, teacher)},
		"stranger": {gossh.PublicKeys(stranger)},
		"claimed":  {gossh.PublicKeys(claimed{stranger, teacher.PublicKey()})},
		"password": {gossh.PublicKeys(stranger), gossh.Password("ohm")},
		"wrong":    {gossh.Password("")},
		"no-questions": {gossh.PublicKeys(stranger), gossh.KeyboardInteractive(
			func(_, _ string, questions []string, _ []bool) ([]string, error) {
				return make([]string, len(questions)), nil
			})},
	}
	for name, c := range map[string]struct {
		access   serve.Access
		admitted string
	}{
		"open":           {serve.Access{}, "nothing student teacher stranger claimed password wrong no-questions"},
		"open+presenter": {serve.Access{Presenters: teachers}, "teacher password wrong no-questions"},
		"keys":           {serve.Access{Students: students}, "student"},
		"keys+open":      {serve.Access{Students: students, Open: true}, "student"},
		"password":       {serve.Access{Password: "ohm"}, "password"},
		"all":            {serve.Access{Students: students, Presenters: teachers, Password: "ohm"}, "student teacher password"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := openRoom(t, serve.Config{Access: c.access})
			for way, auth := range ways {
				client, err := r.dial(way, auth...)
				if want := strings.Contains(" "+c.admitted+" ", " "+way+" "); want != (err == nil) {
					t.Fatalf("%s: admitted is %v, want %v (%v)", way, err == nil, want, err)
				} else if !want {
					r.logged(`msg=refused user=` + way + ` `)
					continue
				}
				role := "student"
				if way == "teacher" && c.access.Presenters != nil {
					role = "presenter"
				}
				attach(t, client, terminal{columns: 40, rows: 12})
				r.logged(`msg=arrived user=` + way + ` from=127\.0\.0\.1:\d+ role=` + role)
				client.Close()
			}
		})
	}
}

func TestOnlyLoopbackNeedsNoGuard(t *testing.T) {
	keys := serve.Keys{newKey().PublicKey()}
	for ip, loopback := range map[string]bool{
		"127.0.0.1": true, "127.8.9.10": true, "::1": true, "::ffff:127.0.0.1": true,
		"": false, "0.0.0.0": false, "::": false, "192.0.2.7": false, "2001:db8::1": false,
	} {
		address := &net.TCPAddr{IP: net.ParseIP(ip)}
		for _, access := range []serve.Access{{}, {Presenters: keys}} {
			if access.Permits(address) != loopback {
				t.Errorf("%+v on %q: permitted is %v", access, ip, !loopback)
			}
		}
		for _, access := range []serve.Access{{Open: true}, {Password: "ohm"}, {Students: keys}} {
			if !access.Permits(address) {
				t.Errorf("%+v is not permitted on %q", access, ip)
			}
		}
	}
}

func TestWrongPasswordsAreSlowAndLockNobodyOut(t *testing.T) {
	t.Parallel()
	r := openRoom(t, serve.Config{Access: serve.Access{Password: "ohm"}})
	const mistakes = 6
	start := time.Now()
	var all sync.WaitGroup
	for range mistakes {
		all.Go(func() {
			if _, err := r.dial("careless", gossh.Password("mho")); err == nil {
				t.Error("a wrong password was accepted")
			}
		})
	}
	r.logged("wrong password")
	r.join("careful", gossh.Password("ohm"))
	all.Wait()
	if took := time.Since(start); took < mistakes*serve.WrongPause {
		t.Errorf("%d wrong passwords at once took only %v", mistakes, took)
	}

	tries := 0
	_, err := r.dial("dogged", gossh.RetryableAuthMethod(gossh.PasswordCallback(func() (string, error) {
		tries++
		return "mho", nil
	}), 10))
	if err == nil || tries != 3 {
		t.Errorf("one connection had %d tries, and then: %v", tries, err)
	}
	if log := r.logged("3 wrong passwords"); strings.Contains(log, "mho") {
		t.Errorf("a password is in the log:\n%s", log)
	}
	r.join("later", gossh.Password("ohm"))
}

func TestTimeToLogIn(t *testing.T) {
	t.Parallel()
	r := openRoom(t, serve.Config{Access: serve.Access{Password: "ohm"}}, (*serve.Server).Dawdle)
	seated := r.join("seated", gossh.Password("ohm"))
	loitering := must(r.dial("loitering", gossh.Password("ohm")))
	_, err := r.dial("slow", gossh.PasswordCallback(func() (string, error) {
		r.server.HurryLobby()
		r.logged(`user=slow .*time to log in, 1 min, has run out`)
		return "ohm", nil
	}))
	if err == nil {
		t.Error("a late password was accepted")
	}
	_ = loitering.Wait()
	r.logged(`user=loitering .*time to log in`)
	seated.press(right)
	seated.expect(`k +6`)
}

func TestASilentConnectionIsDropped(t *testing.T) {
	t.Parallel()
	p := startProcess(t, nil, "grid:8", "--login-timeout", "200ms")
	silent := must(net.Dial("tcp", p.address))
	defer silent.Close()
	_ = silent.SetDeadline(time.Now().Add(patience))
	if _, err := io.ReadAll(silent); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Error("a silent connection was kept")
	}
	p.logged(`time to log in, 0.2 s, has run out`)
}

func TestAFullLobbyKeepsNobodyOut(t *testing.T) {
	t.Parallel()
	r := openRoom(t, serve.Config{})
	for range serve.LobbySize {
		conn := must(net.Dial("tcp", r.address))
		defer conn.Close()
		must(conn.Read(make([]byte, 1))) // the server's greeting
	}
	r.join("ada")
	r.logged("too many are logging in")
}

func TestHostKeyIsPrivateAndKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "key")
	first, second := must(serve.LoadHostKey(path)), must(serve.LoadHostKey(path))
	if first.Fingerprint != second.Fingerprint {
		t.Errorf("the key changed from %s to %s", first.Fingerprint, second.Fingerprint)
	}
	if runtime.GOOS == "windows" {
		return
	}
	if mode := must(os.Stat(path)).Mode().Perm(); mode != 0o600 {
		t.Errorf("the mode is %o", mode)
	}
	_ = os.Chmod(path, 0o644)
	if _, err := serve.LoadHostKey(path); err == nil || !strings.Contains(err.Error(), "chmod 600") {
		t.Errorf("a key that others can read: %v", err)
	}
}

// inUTF16 returns ASCII text as Windows PowerShell saves it.
func inUTF16(text string) string {
	return "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00"
}

func TestReadPassword(t *testing.T) {
	path := filepath.Join(t.TempDir(), "password")
	for text, want := range map[string]string{
		inUTF16("blue\r\n"): "blue", "\ufeffblue sky \t\nmore": "blue sky", "blå\r": "blå",
		" \nblue": "", "bl\xe5": "", inUTF16("blue")[2:]: "",
	} {
		_ = os.WriteFile(path, []byte(text), 0o600)
		if got, err := serve.ReadPassword(path); got != want || (err == nil) != (want != "") {
			t.Errorf("%q: got %q and %v, want %q", text, got, err, want)
		}
	}
}

func TestReadKeys(t *testing.T) {
	line := strings.TrimSpace(string(gossh.MarshalAuthorizedKey(newKey().PublicKey())))
	expired := &gossh.Certificate{Key: newKey().PublicKey(), CertType: gossh.UserCert, ValidPrincipals: []string{"ada"}, ValidBefore: 1}
	if err := expired.SignCert(rand.Reader, newKey()); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "keys")
	for text, want := range map[string]string{
		"\ufeff# the class\r\n\r\n" + line + " ada\r\nrestrict,pty " + line: "",
		"# nobody yet\n":                            "no keys",
		line + "\n" + line[:30]:                     "line 2: this is not a public key",
		`from="192.0.2.1" ` + line:                  "line 1: sglab cannot enforce the option from",
		"restrict " + line:                          "write restrict,pty",
		"pty,restrict " + line:                      "write restrict,pty",
		string(gossh.MarshalAuthorizedKey(expired)): "this is a certificate",
		inUTF16(line + "\r\n" + line):               "",
		"cert-authority " + line:                    "cannot enforce the option cert-authority",
	} {
		_ = os.WriteFile(path, []byte(text), 0o600)
		keys, err := serve.ReadKeys(path)
		if want == "" && len(keys) != 2 || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q: got %d keys and %v, want %q", text, len(keys), err, want)
		}
	}
}
