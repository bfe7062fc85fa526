"""The system calls that student code may make. Every other one fails with EPERM."""

import contextlib
import errno
import fcntl
import os
import termios

from seccompy import Action, ArgCmp, CmpOp, Filter

_CLONE_THREAD = 0x00010000
_CLONE_NAMESPACES = 0x7E020000

_MEMORY = "brk mmap munmap mremap mprotect madvise msync mbind membarrier"
_DESCRIPTORS = """read write readv writev pread64 pwrite64 lseek close dup dup2 dup3 pipe pipe2 fsync
    fdatasync ftruncate getdents getdents64 poll ppoll select pselect6"""
# Landlock decides on which paths these work.
_PATHS = """open openat stat lstat fstat newfstatat statx access faccessat faccessat2 readlink readlinkat
    getcwd chdir fchdir mkdir mkdirat rmdir unlink unlinkat rename renameat renameat2"""
_ITSELF = """exit exit_group futex set_robust_list set_tid_address rseq sched_yield sched_getaffinity getcpu
    getpid gettid getppid getuid geteuid getgid getegid getrlimit getrusage uname sysinfo getrandom
    rt_sigaction rt_sigprocmask rt_sigreturn sigaltstack restart_syscall pause"""
_CLOCKS = """clock_gettime clock_getres gettimeofday time times nanosleep clock_nanosleep alarm getitimer
    setitimer"""


def build_filter() -> Filter:
    rules = Filter(default=Action.ERRNO | errno.EPERM)
    _forbid_truncating_by_reading(rules)
    for name in " ".join([_MEMORY, _DESCRIPTORS, _PATHS, _ITSELF, _CLOCKS]).split():
        # Newer architectures lack the older calls.
        with contextlib.suppress(ValueError):
            rules.allow(name)
    # Threads but no processes. clone3 hides its flags from a filter; told it is absent, libc uses clone.
    rules.allow("clone", args=[ArgCmp(0, CmpOp.MASKED_EQ, _CLONE_THREAD, _CLONE_THREAD | _CLONE_NAMESPACES)])
    rules.errno("clone3", errno.ENOSYS)
    rules.allow("prlimit64", args={0: 0})
    # Not F_SETOWN, leases or locks, which reach other processes.
    for command in ("F_GETFD", "F_SETFD", "F_GETFL", "F_SETFL", "F_DUPFD", "F_DUPFD_CLOEXEC"):
        rules.allow("fcntl", args={1: getattr(fcntl, command)})
    for request in (termios.FIOCLEX, termios.FIONCLEX, termios.FIONBIO):
        rules.allow("ioctl", args={1: request})
    rules.errno("ioctl", errno.ENOTTY)
    return rules


def _forbid_truncating_by_reading(rules: Filter) -> None:
    """Before Linux 6.2, Landlock lets O_TRUNC empty a file that is not opened for writing."""
    for name, flags in (("open", 1), ("openat", 2)):
        for mode in (os.O_RDONLY, os.O_ACCMODE):
            truncates = ArgCmp(flags, CmpOp.MASKED_EQ, os.O_TRUNC | mode, os.O_TRUNC | os.O_ACCMODE)
            with contextlib.suppress(ValueError):
                rules.errno(name, errno.EPERM, args=[truncates])
