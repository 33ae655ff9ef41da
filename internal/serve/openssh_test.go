package serve_test

import (
	"context"
	"crypto/ed25519"
	"encoding/pem"
	"io"
	"net"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	gossh "golang.org/x/crypto/ssh"

	"github.com/sglab/sglab/internal/serve"
)

// An openSSH is a run of OpenSSH's own client, which uses none of the user's files.
type openSSH struct {
	*exec.Cmd
	keys   io.Writer
	output transcript
}

func (r *room) openSSH(t *testing.T, env []string, args ...string) *openSSH {
	if _, err := exec.LookPath("ssh"); err != nil || runtime.GOOS == "windows" {
		t.Skip("needs OpenSSH's client and signals")
	}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	_, port, _ := net.SplitHostPort(r.address)
	c := &openSSH{Cmd: exec.CommandContext(ctx, "ssh", append([]string{
		"-F", os.DevNull, "-p", port, "-o", "UserKnownHostsFile=" + os.DevNull, "-o", "StrictHostKeyChecking=no",
		"-o", "IdentityAgent=none", "-o", "IdentityFile=none",
	}, args...)...)}
	c.Env = append([]string{"TERM=xterm-256color", "PATH=" + os.Getenv("PATH")}, env...)
	c.keys, c.Stdout, c.Stderr = must(c.StdinPipe()), &c.output, &c.output
	if err := c.Start(); err != nil {
		t.Fatal(err)
	}
	return c
}

func (c *openSSH) expectExit(t *testing.T, status int, patterns ...string) {
	t.Helper()
	_ = c.Wait()
	if c.ProcessState.ExitCode() != status {
		t.Fatalf("ssh ended with %v, want status %d:\n%q", c.ProcessState, status, c.output.String())
	}
	await(t, c.output.String, patterns...)
	expectRestored(t, c.output.String())
}

func writeFile(t *testing.T, text []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, text, 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func writeKeyPair(t *testing.T) (private, public string) {
	half, key, _ := ed25519.GenerateKey(nil)
	return writeFile(t, pem.EncodeToMemory(must(gossh.MarshalPrivateKey(key, "")))),
		writeFile(t, gossh.MarshalAuthorizedKey(must(gossh.NewPublicKey(half))))
}

// typing returns the environment in which ssh takes its password from a script.
func typing(t *testing.T, script string) []string {
	return []string{"SSH_ASKPASS_REQUIRE=force", "SSH_ASKPASS=" + writeFile(t, []byte("#!/bin/sh\n"+script+"\n"))}
}

func TestAnOpenClassThroughOpenSSH(t *testing.T) {
	t.Parallel()
	teachersKey, listed := writeKeyPair(t)
	otherKey, _ := writeKeyPair(t)
	p := startProcess(t, nil, "grid:8", "--presenter-keys", listed)

	p.openSSH(t, nil, "-v", "127.0.0.1").expectExit(t, 1, "needs a terminal", strings.ReplaceAll(p.fingerprint, "+", `\+`))
	p.openSSH(t, nil, "127.0.0.1", "true").expectExit(t, 1, "runs no commands")
	p.openSSH(t, nil, "-s", "127.0.0.1", "sftp").expectExit(t, 255, "no SFTP", "subsystem request failed")
	p.openSSH(t, nil, "-W", p.address, "127.0.0.1").expectExit(t, 255, "does not forward ports")

	teacher := p.openSSH(t, nil, "-tt", "-i", otherKey, "-i", teachersKey, "teacher@127.0.0.1")
	await(t, teacher.output.String, "presenting")
	student := p.openSSH(t, nil, "-tt", "-i", otherKey, "ada@127.0.0.1")
	await(t, student.output.String, "Parameters", "following")

	lingering := p.join("lingering", gossh.Password("")) // which never hangs up by itself

	_ = p.Process.Signal(syscall.SIGTERM)
	lingering.expectExit(0)
	teacher.expectExit(t, 0, "the server is shutting down")
	student.expectExit(t, 0, "the server is shutting down")
	if err := p.Wait(); err != nil {
		t.Errorf("the server ended with %v:\n%s", err, p.log)
	}
}

func TestAPasswordThroughOpenSSH(t *testing.T) {
	t.Parallel()
	p := startProcess(t, []string{"SGLAB_PASSWORD=two words"}, "grid:8")
	wrong := p.openSSH(t, typing(t, "echo two"), "127.0.0.1")

	ada := p.openSSH(t, typing(t, "echo two words"), "-tt", "127.0.0.1")
	await(t, ada.output.String, "Parameters")
	wrong.expectExit(t, 255, "3 wrong passwords")

	_ = p.Process.Signal(os.Interrupt)
	ada.expectExit(t, 0, "the server is shutting down")
}

func TestALatePasswordThroughOpenSSH(t *testing.T) {
	t.Parallel()
	r, thinking := openRoom(t, serve.Config{Access: serve.Access{Password: "ohm"}}), filepath.Join(t.TempDir(), "thinking")
	slow := r.openSSH(t, typing(t, "f='"+thinking+`'; : >"$f"; while [ -e "$f" ]; do sleep 0.1; done; echo ohm`), "slow@127.0.0.1")
	eventually(t, slow.output.String, func() bool { _, err := os.Stat(thinking); return err == nil })
	r.server.HurryLobby()
	r.logged("user=slow .*time to log in")
	_ = os.Remove(thinking)
	slow.expectExit(t, 255, "the time to log in, 1 min, has run out")
}

func TestTheClassEndsWellWhenTheTeachersTerminalHasGone(t *testing.T) {
	if runtime.GOOS == "windows" || signal.Ignored(syscall.SIGHUP) {
		t.Skip("needs SIGHUP")
	}
	t.Parallel()
	p := startProcess(t, nil, "grid:8")
	p.logPipe.Close()
	ada := p.join("ada")
	_ = p.Process.Signal(syscall.SIGHUP)
	ada.expectExit(0)
	ada.expect("the server is shutting down")
}

func TestGoroutinesEndWithTheirVisitors(t *testing.T) {
	t.Parallel()
	p := startProcess(t, nil, "grid:8")
	idle := p.vitals().Goroutines
	quitter, dropped := p.join("quitter"), p.join("dropped")
	quitter.press(right + "q" + strings.Repeat(right, 50)) // keys go on arriving after the last
	quitter.expectExit(0)
	quitter.client.Close()
	dropped.press("o", "torus:100", enter)
	dropped.expect(`sglab +torus:100`)
	dropped.resize(100, 30)
	dropped.client.Close()
	eventually(t, func() string { return "the idle number of goroutines" }, func() bool { return p.vitals().Goroutines <= idle })
}
