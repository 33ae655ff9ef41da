package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/serve"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/plain"
	"github.com/sglab/sglab/tui"
)

const (
	defaultPort      = "23234"
	passwordVariable = "SGLAB_PASSWORD"
)

type serveFlags struct {
	inputFlags
	screen screenFlags

	listen, hostKey                    string
	students, presenters, passwordFile string
	open                               bool
	limits                             serve.Limits
	cacheMB                            int
}

func newServe() *cobra.Command {
	f := serveFlags{limits: serve.DefaultLimits()}
	cmd := &cobra.Command{
		Use:   "serve [INPUT]...",
		Short: "Offer the workbench over SSH",
		Long: `Offer the workbench over SSH. Each visitor gets a private one, and can open the
samples and the INPUTs and nothing else. Visitors start on the first INPUT, which
is the one that --truth and the flags for reading apply to.

To be reached from other machines, --listen needs --authorized-keys, a class
password (--password-file or $` + passwordVariable + `), or --open.`,
		Example: `  sglab serve
  sglab serve --listen :23234 --password-file class.txt --presenter-keys ~/.ssh/id_ed25519.pub
  sglab serve board.sp grid:20 --listen :23234 --authorized-keys students.pub`,
		ValidArgsFunction: completeInput,
		RunE:              f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.listen, "listen", "127.0.0.1:"+defaultPort, "listen on this `ADDRESS`; :PORT is every address")
	flags.StringVar(&f.hostKey, "host-key", "", "keep the host key in this `FILE` (default: sglab/host_key in your configuration folder)")
	flags.StringVar(&f.students, "authorized-keys", "", "let in the public keys in this `FILE`")
	flags.StringVar(&f.passwordFile, "password-file", "", "let in those who know the first line of this `FILE`")
	flags.BoolVar(&f.open, "open", false, "let in anyone who can reach the address")
	flags.StringVar(&f.presenters, "presenter-keys", "", "the class follows whoever joins with a public key in this `FILE`")
	flags.IntVar(&f.limits.Visitors, "max-visitors", f.limits.Visitors, "seat `N` visitors at once, besides presenters")
	flags.IntVar(&f.limits.Nodes, "max-nodes", f.limits.Nodes, "let visitors choose samples of up to `N` nodes")
	flags.DurationVar(&f.limits.Login, "login-timeout", f.limits.Login, "allow this `TIME` to log in")
	flags.DurationVar(&f.limits.Idle, "idle-timeout", f.limits.Idle, "close a visit after this `TIME` without a key, unless it is following")
	flags.IntVar(&f.cacheMB, "cache", f.limits.Cache>>20, "keep this many `MB` of finished runs")
	f.register(cmd)
	f.screen.registerLooks(cmd)
	return cmd
}

func (f *serveFlags) run(cmd *cobra.Command, args []string) error {
	config, err := f.config(cmd, args)
	if err != nil {
		return err
	}
	address, err := resolveListen(f.listen)
	if err != nil {
		return err
	}
	if !config.Access.Permits(address) {
		return usagef("--listen %s can be reached from other machines, so say who may join: --authorized-keys FILE, --password-file FILE, $%s, or --open for anyone",
			f.listen, passwordVariable)
	}
	if f.hostKey == "" {
		folder, err := os.UserConfigDir()
		if err != nil {
			return fmt.Errorf("there is no folder for the host key (%w); name a file with --host-key", err)
		}
		f.hostKey = filepath.Join(folder, "sglab", "host_key")
	}
	if config.HostKey, err = serve.LoadHostKey(f.hostKey); err != nil {
		return err
	}
	server, err := serve.New(cmd.Context(), config)
	if err != nil {
		return err
	}
	listener, err := net.ListenTCP("tcp", address)
	if failed, ok := errors.AsType[*net.OpError](err); ok {
		return fmt.Errorf("cannot listen on %s: %w; choose another address with --listen", address, failed.Err)
	} else if err != nil {
		return err
	}
	ctx, stop := outlastTerminal(cmd.Context())
	defer stop()
	f.announce(cmd.OutOrStdout(), listener.Addr().(*net.TCPAddr), config)
	parallel.StayResponsive()
	return server.Serve(ctx, listener)
}

// outlastTerminal keeps the server from being killed, with the visitors'
// terminals unrestored, when its log's reader goes or its own terminal closes.
func outlastTerminal(ctx context.Context) (context.Context, context.CancelFunc) {
	signal.Ignore(syscall.SIGPIPE)
	return endOnHangUp(ctx)
}

func (f *serveFlags) config(cmd *cobra.Command, args []string) (config serve.Config, err error) {
	f.limits.Cache = min(f.cacheMB, 1<<20) << 20
	for flag, positive := range map[string]bool{
		"max-visitors": f.limits.Visitors > 0, "max-nodes": f.limits.Nodes > 0, "cache": f.cacheMB > 0,
		"login-timeout": f.limits.Login > 0, "idle-timeout": f.limits.Idle > 0,
	} {
		if !positive {
			return config, usagef("--%s must be above 0", flag)
		}
	}
	if len(args) == 0 {
		if err := requireNoReadFlags(f.read); err != nil {
			return config, err
		}
	}
	config = serve.Config{
		Inputs: []run.Spec{f.spec(args)}, Params: f.params, Limits: f.limits, Log: cmd.ErrOrStderr(),
		Screen: tui.Options{Theme: f.screen.theme, ASCII: f.screen.ascii, NoMouse: f.screen.noMouse},
	}
	for _, input := range args[min(1, len(args)):] {
		config.Inputs = append(config.Inputs, run.Spec{Input: input})
	}
	config.Access, err = f.access(cmd.Flags().Changed)
	return config, err
}

// access reads the keys and the password. One that is given but empty, as by a
// script's unset variable, is an error and never lets everyone in.
func (f *serveFlags) access(given func(flag string) bool) (access serve.Access, err error) {
	access.Open = f.open
	if given("authorized-keys") {
		if access.Students, err = serve.ReadKeys(f.students); err != nil {
			return access, fmt.Errorf("--authorized-keys: %w", err)
		}
	}
	if given("presenter-keys") {
		if access.Presenters, err = serve.ReadKeys(f.presenters); err != nil {
			return access, fmt.Errorf("--presenter-keys: %w", err)
		}
	}
	if given("password-file") {
		if access.Password, err = serve.ReadPassword(f.passwordFile); err != nil {
			return access, fmt.Errorf("--password-file: %w", err)
		}
	} else if password, set := os.LookupEnv(passwordVariable); set {
		access.Password = password
		if password == "" {
			return access, usagef("$%s is empty; give it the class password, or unset it", passwordVariable)
		}
	}
	return access, nil
}

// resolveListen reads HOST:PORT, :PORT or HOST. The result is both what is
// judged and what is listened on, so a name cannot change in between.
func resolveListen(text string) (*net.TCPAddr, error) {
	if _, err := strconv.Atoi(text); err == nil || text == "" {
		return nil, usagef("--listen needs HOST:PORT or :PORT, not %q", text)
	}
	full := text
	if _, _, err := net.SplitHostPort(text); err != nil {
		full = net.JoinHostPort(strings.Trim(text, "[]"), defaultPort)
	}
	address, err := net.ResolveTCPAddr("tcp", full)
	if err != nil {
		return nil, usagef("--listen %s: %v", text, err)
	}
	return address, nil
}

func (f *serveFlags) announce(w io.Writer, address *net.TCPAddr, config serve.Config) {
	host, _, _ := net.SplitHostPort(address.String())
	if address.IP.IsUnspecified() {
		name, _ := os.Hostname()
		host = cmp.Or(name, "HOST")
	}
	var ways []string
	if len(config.Access.Students) > 0 {
		ways = append(ways, "a key in "+f.students)
	}
	if config.Access.Password != "" {
		ways = append(ways, "the class password")
	}
	who := "anyone who can reach " + address.String()
	if address.IP.IsLoopback() {
		who = "anyone on this machine"
	}
	if ways != nil {
		who += ", with " + strings.Join(ways, " or ")
	}
	presenter := "nobody (see --presenter-keys)"
	if len(config.Access.Presenters) > 0 {
		presenter = "whoever joins with a key in " + f.presenters
	}
	for _, line := range [][2]string{
		{"join with", fmt.Sprintf("ssh -p %d %s", address.Port, host)},
		{"host key", fmt.Sprintf("%s (%s)", config.HostKey.Fingerprint, f.hostKey)},
		{"open to", who},
		{"presenter", presenter},
		{"limits", fmt.Sprintf("%d visitors, samples of %d nodes; Ctrl-C ends the class", f.limits.Visitors, f.limits.Nodes)},
	} {
		fmt.Fprintf(w, "%-11s%s\n", line[0], plain.Text(line[1]))
	}
}
