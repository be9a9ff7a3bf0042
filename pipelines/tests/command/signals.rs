//! Signals in and out of `render`, and renders that are cut short.

use crate::Folder;

#[test]
fn a_signal_is_saved_in_each_form_and_shown_again() {
    let folder = Folder::new();
    for (name, saving, showing) in [
        ("a.tbc", "", ""),
        ("b.tbc", " --set system=d-pal", ""),
        ("c.u8", " --rate 27M", " --rate 27e6 --device an5163k"),
        ("d.s16", " --set system=d-pal", ""),
        ("e.cs8", "", " --device an5163k"),
    ] {
        folder.succeed(&format!("render still.png -o {name}{saving}"));
        folder.succeed(&format!("render {name} -o out.png --size 64x48{showing}"));
        let [red, green, blue] = folder.thirds("out.png")[1];
        assert!(red > 150 && green < 90 && blue < 90, "{name}: {red} {green} {blue}");
    }
    for (args, cause) in [
        ("c.u8 -o out.png", "check --format and --rate"),
        ("a.tbc -o out.png --device cxa3272r", "choose --device cxa2543r or an5163k"),
        ("a.tbc -o out.s16", "is a signal already"),
        ("still.png -o out.s16 --rate 20M", "13.5, 18, 27 or 54"),
    ] {
        let printed = String::from_utf8(folder.run(&format!("render {args}")).stderr).unwrap();
        assert!(printed.contains(cause), "{args}: {printed}");
    }
}

#[test]
fn a_signal_or_a_full_disk_leaves_the_old_file_and_no_other() {
    let folder = Folder::new();
    for name in ["out.mp4", "out.mkv", "out.webm", "out.png", "out.tbc", "out.s16"] {
        let size = if name.ends_with(['c', '6']) { "" } else { "--size 2048x1536" };
        let render = format!("rasterchip render still.png -o {name} {size}");
        let stopped = |signal| {
            format!(
                "{render} & until ls .rasterchip-*; do sleep 0.01; done; kill -{signal} $!; wait $!"
            )
        };
        let full = format!("trap '' XFSZ; ulimit -f 4; {render}");
        for (script, cause) in [
            (stopped("INT"), "interrupted"),
            (stopped("TERM"), "interrupted"),
            (full, "cannot write"),
        ] {
            std::fs::write(folder.path(name), "precious").unwrap();
            let printed =
                String::from_utf8(folder.shell(&format!("({script}) 2>&1 || echo status $?")))
                    .unwrap();
            assert!(
                printed.contains(cause) && printed.ends_with("status 1\n"),
                "{script}: {printed}"
            );
            assert_eq!(std::fs::read(folder.path(name)).unwrap(), b"precious");
            std::fs::remove_file(folder.path(name)).unwrap();
            assert_eq!(folder.0.path().read_dir().unwrap().count(), 2, "{script}");
        }
    }
}
