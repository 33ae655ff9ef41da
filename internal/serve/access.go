package serve

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"charm.land/ssh"
	"charm.land/wish/v2"
	gossh "golang.org/x/crypto/ssh"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Access says who may come in. With neither Students nor Password, anyone may.
type Access struct {
	Students   Keys
	Presenters Keys
	Password   string
	// Open says that it is meant to let anyone in from other machines.
	Open bool
}

// Guarded reports whether a visitor needs a key or the password.
func (a Access) Guarded() bool { return len(a.Students) > 0 || a.Password != "" }

// Permits reports whether it is safe to listen on an address.
func (a Access) Permits(address *net.TCPAddr) bool {
	return address.IP.IsLoopback() || a.Guarded() || a.Open
}

// options returns the ways to log in. With none, the server asks for nothing.
func (a Access) options() (options []ssh.Option) {
	if len(a.Students)+len(a.Presenters) > 0 {
		options = append(options, wish.WithPublicKeyAuth(func(_ ssh.Context, key ssh.PublicKey) bool {
			return a.Students.has(key) || a.Presenters.has(key)
		}))
	}
	switch {
	case a.Password != "":
		throttle := passwordThrottle{digest: passwordDigest(a.Password), turn: make(chan struct{}, 1)}
		options = append(options, wish.WithPasswordAuth(throttle.try))
	case !a.Guarded() && len(a.Presenters) > 0:
		// A client that is let in at once never shows its keys. So everyone is
		// asked for one, and those who have none are asked an empty set of questions.
		options = append(options,
			wish.WithKeyboardInteractiveAuth(func(ssh.Context, gossh.KeyboardInteractiveChallenge) bool { return true }),
			wish.WithPasswordAuth(func(ssh.Context, string) bool { return true }))
	}
	return options
}

// A passwordThrottle checks passwords one at a time, in order of arrival, and pauses
// for a moment after a wrong one. That bounds the guesses however many
// connections or addresses make them, and a right answer comes no sooner than a
// wrong one would. Nobody is ever barred: the longest wait, behind a lobby full
// of guessers, is lobbySize × wrongPause.
type passwordThrottle struct {
	digest [sha256.Size]byte
	turn   chan struct{}
}

const (
	wrongPause = 250 * time.Millisecond
	maxGuesses = 3 // on one connection
)

// passwordDigest leaves out the spaces around a password, which nobody can see.
func passwordDigest(password string) [sha256.Size]byte {
	return sha256.Sum256([]byte(cmp.Or(strings.TrimSpace(password), password)))
}

func (d passwordThrottle) try(ctx ssh.Context, password string) bool {
	select {
	case d.turn <- struct{}{}:
	case <-ctx.Done():
		return false
	}
	guess := passwordDigest(password)
	right := subtle.ConstantTimeCompare(guess[:], d.digest[:]) == 1
	if !right {
		time.Sleep(wrongPause)
	}
	<-d.turn

	c := connectionOf(ctx)
	if !right {
		c.refuse("wrong password")
		c.guesses++
		if c.guesses == maxGuesses {
			c.expel(fmt.Sprintf("%d wrong passwords; connect again to retry", maxGuesses))
		}
	}
	return right && !c.expelled.Load()
}

// readText returns a file as UTF-8. A byte-order mark may say that it is UTF-16,
// which Windows PowerShell writes.
func readText(path string) ([]byte, error) {
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), raw)
	if err != nil || bytes.IndexByte(text, 0) >= 0 {
		return nil, fmt.Errorf("%s: this is not text; save it as UTF-8", path)
	}
	return text, nil
}

// ReadPassword returns the first line of a file, without the spaces around it.
func ReadPassword(path string) (string, error) {
	text, err := readText(path)
	if err != nil {
		return "", err
	}
	line, _, _ := strings.Cut(strings.ReplaceAll(string(text), "\r", "\n"), "\n")
	line = strings.TrimSpace(line)
	if !utf8.ValidString(line) { // no terminal would send these bytes
		return "", fmt.Errorf("%s: the password is not in UTF-8; save the file as UTF-8", path)
	}
	if line == "" {
		return "", fmt.Errorf("%s: the first line must be the class password, and it is empty", path)
	}
	return line, nil
}

// Keys is a list of public keys.
type Keys []ssh.PublicKey

func (keys Keys) has(key ssh.PublicKey) bool {
	return key != nil && slices.ContainsFunc(keys, func(k ssh.PublicKey) bool { return ssh.KeysEqual(k, key) })
}

// ReadKeys reads a file in OpenSSH's authorized_keys format. A file with no
// keys is an error, and not a class without a guard.
func ReadKeys(path string) (Keys, error) {
	text, err := readText(path)
	if err != nil {
		return nil, err
	}
	var keys Keys
	for i, line := range bytes.Split(text, []byte("\n")) {
		line = bytes.TrimSpace(line)
		if len(line) == 0 || line[0] == '#' {
			continue
		}
		key, err := parseKey(line)
		if err != nil {
			return nil, fmt.Errorf("%s: line %d: %w", path, i+1, err)
		}
		keys = append(keys, key)
	}
	if keys == nil {
		return nil, fmt.Errorf("%s: there are no keys in it; add a line from each person's .pub file", path)
	}
	return keys, nil
}

// parseKey refuses the options that narrow who may use a key, such as from=,
// since to ignore one would let in more than the file says.
func parseKey(line []byte) (ssh.PublicKey, error) {
	key, _, options, _, err := gossh.ParseAuthorizedKey(line)
	if err != nil {
		return nil, errors.New("this is not a public key; copy the line from a .pub file")
	}
	if _, ok := key.(*gossh.Certificate); ok {
		return nil, errors.New("this is a certificate, whose dates and limits sglab cannot enforce; list the plain public key")
	}
	terminal := true
	harmless := []string{"restrict", "pty", "no-agent-forwarding", "no-port-forwarding", "no-x11-forwarding", "no-user-rc"}
	for _, option := range options {
		name, _, _ := strings.Cut(strings.ToLower(option), "=")
		if !slices.Contains(harmless, name) {
			return nil, fmt.Errorf("sglab cannot enforce the option %s; remove it", name)
		}
		terminal = name == "pty" || terminal && name != "restrict"
	}
	if !terminal {
		return nil, errors.New("the option restrict forbids a terminal, which the workbench needs; write restrict,pty")
	}
	return key, nil
}
