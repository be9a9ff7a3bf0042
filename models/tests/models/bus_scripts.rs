//! Shell scripts, against what a real shell makes of them.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use rasterchip_models::bus::capture::Options;

use crate::bus_forms::decode;

const SCRIPTS: [&str; 15] = [
    "(set -e; i2cset -y 1 0x43 9 1; false; i2cset -y 1 0x43 9 2)\ni2cset -y 1 0x43 9 3\n",
    "i2cset -y 1 0x43 0x09 0x10\nmute() {\n  i2cset -y 1 0x43 0x09 0x00\n}\n",
    "#!/bin/sh\nmute()\n{\n  i2cset -y 1 0x43 0x09 0x00\n}\ni2cset -y 1 0x43 0x09 0x10\n",
    "B=1\ni2cset -y $B 0x43 0x09 0x10\n",
    "a=0x43 d=16\nexport T='i2cset -y 1'\n$T \"$a\" 9 ${d}\nd=17; $T $a 9 $d\n",
    "i2cset -y 1 0x43 0x09 0x10 >/dev/null 2>&1 || exit 1\ni2ctransfer -y 1 w3@0x43 0x0a \\\n  0x20 0x11\n",
    "w() { i2cset -y 1 0x43 \"$@\"; }\nw 9 1; w 10 2 # w 11 3\n",
    "function put {\n local r=$1\n shift\n i2cset -y 1 0x43 $r $1\n return\n i2cset -y 1 0x43 1 1\n}\nr=5\nput 9 7\nput $r 8\n",
    "for v in 1 2 0x30; do\n  i2cset -y 1 0x43 9 $v\n  sleep 0\ndone\n",
    "i2cset -y 1 0x43 9 1\nexit 0\ni2cset -y 1 0x43 9 2\n",
    "i2cset -y 1 0x43 9 1 && i2cset -y 1 0x43 9 2 || i2cset -y 1 0x43 9 3\nfalse && i2cset -y 1 0x43 9 4\ntrue\n",
    "cat <<END\ni2cset -y 1 0x43 9 1\nEND\necho 'try\ni2cset -y 1 0x43 9 2'\ni2cset -y 1 0x43 9 3\n",
    "set -eu\ncommand -v i2cset >/dev/null || { echo 'no i2cset' >&2; exit 1; }\ni2cset -y 1 0x43 9 010\n",
    ": <<'OLD'\ni2cset -y 1 0x43 9 1\nOLD\nv=2\n(v=3; i2cset -y 1 0x43 9 $v)\ni2cset -y 1 0x43 9 $v\n",
    "#!/bin/bash\nif [ -z \"$PATH\" ]; then\n  echo 'i2cset needs a path'\nfi\ni2cset -y ${BUS:-1} 0x43 9 1\n",
];

#[test]
fn a_script_gives_the_writes_that_bash_makes_of_it() {
    let folder = tempfile::tempdir().unwrap();
    for tool in ["i2cset", "i2ctransfer"] {
        let path = folder.path().join(tool);
        std::fs::write(&path, format!("#!/bin/sh\necho {tool} \"$@\" >> ran\n")).unwrap();
        std::fs::set_permissions(path, std::fs::Permissions::from_mode(0o755)).unwrap();
    }
    for script in SCRIPTS {
        std::fs::write(folder.path().join("ran"), "").unwrap();
        let path = format!("{}:/usr/bin:/bin", folder.path().display());
        let run = Command::new("bash")
            .args(["-c", script])
            .env("PATH", path)
            .current_dir(&folder)
            .output();
        assert!(run.unwrap().status.success(), "{script}");
        let ran = std::fs::read(folder.path().join("ran")).unwrap();
        let [found, expected] = [script.as_bytes(), &ran]
            .map(|text| decode(text, &Options::default()).map(|found| found.1));
        assert!(expected.is_ok() && found == expected, "{script}: {found:x?} for {expected:x?}");
    }
}

#[test]
fn a_write_that_depends_on_the_run_is_refused_by_its_line() {
    for (rest, cause) in [
        ("if [ -n \"$1\" ]; then\n  i2cset -y 1 0x43 9 1\nfi\n", "whether or how often"),
        ("[ -e /x ] && i2cset -y 1 0x43 9 1\n", "whether or how often"),
        ("while true; do put; done\n", "whether or how often"),
        ("for v in $(seq 3); do put; done\n", "whether or how often"),
        ("echo 1 | xargs i2cset -y 1 0x43 9\n", "whether or how often"),
        ("for v in 1 2; do [ $v = 1 ] && continue; put; done\n", "whether or how often"),
        ("v=1; printf -v v 5; i2cset -y 1 0x43 9 $v\n", "one of its values"),
        ("x=$(put)\n", "whether or how often"),
        ("i2cset -y 1 0x43 9 $1\n", "one of its values"),
        ("v=1; [ -e /x ] && v=2; i2cset -y 1 0x43 9 $v\n", "one of its values"),
        ("i2cset -y 1 0x43 9 $((1 + 2))\n", "one of its values"),
        ("$TOOL -y 1 0x43 9 1\n", "which command"),
        (". ./more.sh\n", "cannot be followed"),
        ("f() { f; }; f\n", "deep"),
        ("echo \"no end\nput\n", "has no end"),
        (&format!("{}\n", "(".repeat(5000)), "nests more than"),
    ] {
        let script = format!("put() {{ i2cset -y 1 0x43 9 0; }}\n{rest}");
        let found = decode(script.as_bytes(), &Options::default()).map(|found| found.1);
        assert!(
            found
                .as_ref()
                .is_err_and(|error| error.starts_with("line 2: ") && error.contains(cause)),
            "{rest:.60}: {found:?}"
        );
    }
}

#[test]
fn what_a_script_is_taken_to_do_gets_a_warning() {
    for (rest, warning) in [
        ("[ -e /done ] && exit 0\n", "may stop"),
        ("i2cset -y 2 0x43 9 1\n", "two adapters"),
        ("./more.sh\n", "another script"),
        ("sleep $T\n", "how long"),
    ] {
        let script = format!("i2cset -y 1 0x43 9 0\n{rest}");
        let summary = decode(script.as_bytes(), &Options::default()).unwrap().0;
        assert!(
            summary
                .warning_lines()
                .any(|line| line.starts_with("line 2: ") && line.contains(warning)),
            "{rest}"
        );
    }
}
