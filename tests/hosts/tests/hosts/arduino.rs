//! An exported sketch, built for an Uno and run in `simavr`.

use rasterchip_host_tests::{Studio, built};
use serde_json::{Value, json};

const BUILD: &str = r#"
    avr=/usr/share/arduino/hardware/arduino/avr
    flags="-mmcu=atmega328p -DF_CPU=16000000L -DARDUINO=10819 -DARDUINO_ARCH_AVR -Os -ffunction-sections -fdata-sections"
    flags="$flags -I$avr/cores/arduino -I$avr/variants/standard -I$avr/libraries/Wire/src"
    cxx="avr-g++ $flags -std=gnu++11 -fno-exceptions -fno-threadsafe-statics -DDECIMAL_DIG=__DECIMAL_DIG__"
    if [ ! -e core.a ]; then
        avr-gcc $flags -w -c $avr/cores/arduino/*.c $avr/libraries/Wire/src/utility/twi.c
        for name in main Print Stream HardwareSerial HardwareSerial0 abi new; do $cxx -w -c $avr/cores/arduino/$name.cpp; done
        $cxx -w -c $avr/libraries/Wire/src/Wire.cpp
        avr-ar rcs core.a *.o
    fi
    $cxx -Wall -Werror -include Arduino.h -x c++ set.ino -x none core.a -Wl,--gc-sections -o set.elf"#;

#[test]
fn a_sketch_on_an_uno_writes_what_decodes_to_the_same_settings() {
    let (studio, command) = (Studio::new((16, 16), (1, 1), 1), built("../rasterchip"));
    let shell = |script: &str| {
        studio.shell(&format!("PATH='{}':$PATH; {script}", command.parent().unwrap().display()))
    };
    shell(concat!("cc -O2 -o uno ", env!("CARGO_MANIFEST_DIR"), "/programs/uno.c -lsimavr"));
    for (part, address, last_s) in [
        ("cxa2543r", "", 0.1),
        ("cxa3272r", "", 0.3),
        ("cxa3503r", "", 0.3),
        ("an5163k", "0x45", 0.1),
        ("cxa2150aq", "0x43", 3.7),
    ] {
        let export = format!("rasterchip bus export {part} --set knob-contrast=0.3 -o");
        let (_, said) = shell(&format!(
            "{export} set.vcd; {export} set.ino; {BUILD}; ./uno set.elf {address} > sent"
        ));
        assert_eq!(said.trim(), "Done", "{part}");
        let [found, expected] = ["sent", "set.vcd"].map(|it| {
            serde_json::from_str::<Value>(&shell(&format!("rasterchip bus decode {it} --json")).0)
                .unwrap()
        });
        assert_eq!(
            [&found["chip"], &found["fields"], &found["warnings"]],
            [&json!(part), &expected["fields"], &json!([])]
        );
        let time_s = found["writes"].as_array().unwrap().last().unwrap()["time"].as_f64().unwrap();
        assert!((last_s..last_s + 0.1).contains(&time_s), "{part}: {time_s}");
    }
    let (sent, said) = shell("./uno set.elf 0x50");
    assert!(sent.is_empty() && said.starts_with("NACK: the CXA2150AQ"), "{said}");
}
