//go:build cluster && linux

package main

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

const isolatedMark = "CLUSTER_TEST_ISOLATED"

// rerunIsolated runs the test again in a network namespace that has only
// loopback, and reports whether it did.
func rerunIsolated(t *testing.T) bool {
	// Slurm resolves names with AI_ADDRCONFIG, which needs an address besides 127.0.0.1.
	setup := []string{"-n", "sh", "-c", `ip link set lo up && ip addr add 127.0.0.2/8 dev lo && exec "$@"`, "sh"}
	if os.Getenv(isolatedMark) != "" {
		return false
	}
	if out, err := exec.Command("unshare", append(setup, "true")...).CombinedOutput(); err != nil {
		t.Logf("no network namespace, so the daemons are bound to loopback instead: %v: %s", err, out)
		return false
	}
	self, err := os.Executable()
	must(t, err)
	cmd := exec.Command("unshare", append(setup, self, "-test.v", "-test.run=^"+t.Name()+"$")...)
	cmd.Env = append(os.Environ(), isolatedMark+"=1")
	out, err := cmd.CombinedOutput()
	t.Logf("in a network namespace:\n%s", out)
	must(t, err)
	return true
}

const slurmConf = `ClusterName=test
SlurmctldHost=%[2]s(127.0.0.1)
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
SlurmUser=%[5]s
SlurmdUser=%[5]s
AuthType=auth/munge
AuthInfo=socket=%[1]s/munge.socket
StateSaveLocation=%[1]s
SlurmdSpoolDir=%[1]s
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node NodeHostname=%[2]s NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=node Default=YES State=UP
%[6]s
`

// startSlurm starts a cluster of one node for the length of the test, and points Slurm's commands at it.
func startSlurm(t *testing.T) {
	dir, err := os.MkdirTemp("", "slurm") // short enough for the path of a socket
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(dir)) })
	must(t, os.Chmod(dir, 0o755))
	me, err := user.Current()
	must(t, err)
	host, err := os.Hostname()
	must(t, err)
	binding := loopbackBinding(t, host)
	host, _, _ = strings.Cut(host, ".")
	ports := freePorts(t, 2)
	conf := filepath.Join(dir, "slurm.conf")
	must(t, os.WriteFile(conf, fmt.Appendf(nil, slurmConf, dir, host, ports[0], ports[1], me.Username, binding), 0o644))
	must(t, os.WriteFile(filepath.Join(dir, "munge.key"), []byte(rand.Text()+rand.Text()), 0o600))
	t.Setenv("SLURM_CONF", conf)

	startDaemon(t, "munged", "--foreground", "--socket="+dir+"/munge.socket", "--key-file="+dir+"/munge.key",
		"--pid-file="+dir+"/munged.pid", "--seed-file="+dir+"/munged.seed")
	await(t, "munged", func() bool { return exec.Command("munge", "-n", "-S", dir+"/munge.socket").Run() == nil })
	pids := []int{startDaemon(t, "slurmctld", "-D"), startDaemon(t, "slurmd", "-D", "-N", "node")}
	await(t, "an idle node", func() bool {
		out, _ := exec.Command("sinfo", "--noheader", "--format=%T").Output()
		return string(out) == "idle\n"
	})
	t.Cleanup(func() {
		command := exec.Command("scancel", "--partition=main")
		must(t, command.Run())
		awaitEmptyQueue(t)
	})
	if binding != "" {
		checkListeners(t, pids)
	}
}

// loopbackBinding returns the setting that makes the daemons listen at the host's
// own address, if that is loopback. If not, only a namespace keeps them private.
func loopbackBinding(t *testing.T, host string) string {
	addresses, err := net.LookupIP(host)
	if err == nil && !slices.ContainsFunc(addresses, func(ip net.IP) bool { return !ip.Equal(net.IPv4(127, 0, 0, 1)) && !ip.Equal(net.IPv6loopback) }) {
		return "CommunicationParameters=NoCtldInAddrAny,NoInAddrAny"
	}
	if os.Getenv(isolatedMark) == "" {
		t.Fatalf("cannot keep Slurm on loopback: `unshare -n` fails, and %s is at %v", host, addresses)
	}
	return ""
}

func checkListeners(t *testing.T, pids []int) {
	sockets := command(t, "", "ss", "--no-header", "--listening", "--tcp", "--udp", "--numeric", "--processes").ends(t, 0)
	for _, pid := range pids {
		hasAll(t, sockets, fmt.Sprintf("pid=%d,", pid))
		for line := range strings.Lines(sockets) {
			if strings.Contains(line, fmt.Sprintf("pid=%d,", pid)) && !strings.HasPrefix(strings.Fields(line)[4], "127.") {
				t.Fatalf("a daemon listens beyond loopback: %s", line)
			}
		}
	}
	t.Logf("listening:\n%s", sockets)
}

func freePorts(t *testing.T, n int) (ports []int) {
	for range n {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		defer func() { must(t, l.Close()) }() // held until all are chosen, so they differ
		ports = append(ports, l.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

// startDaemon runs a daemon in the foreground, and stops it by its process id when the test ends.
func startDaemon(t *testing.T, name string, args ...string) (pid int) {
	path, err := exec.LookPath(name)
	if err != nil {
		if path, err = exec.LookPath("/usr/sbin/" + name); err != nil {
			t.Fatalf("%s is not installed; on Debian: apt-get install slurm-wlm munge iproute2", name)
		}
	}
	var log strings.Builder
	cmd := exec.Command(path, args...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &log, &log, 5*time.Second
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	must(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM) // it may have ended by itself
		defer time.AfterFunc(20*time.Second, func() { _ = cmd.Process.Kill() }).Stop()
		if err := cmd.Wait(); t.Failed() {
			t.Logf("%s (%v):\n%s", name, err, &log)
		}
	})
	return cmd.Process.Pid
}

func awaitEmptyQueue(t *testing.T) {
	t.Helper()
	await(t, "an empty queue", func() bool {
		time.Sleep(200 * time.Millisecond)
		out, err := exec.Command("squeue", "--noheader").Output()
		return err == nil && len(out) == 0
	})
}
