//! C for any controller, and an Arduino sketch around it.

use std::io::{self, Write};

use super::{
    Action, EDGE_US, I2C_HZ, POLL_MS, POLLS, actions, nack, names_at, time_out, title, wires,
};
use crate::chips::Chip;
use crate::registers::{BitOrder, Bus, Settings};

fn write_table(chip: &Chip, actions: &[Action], out: &mut dyn Write) -> io::Result<()> {
    let how = match chip.bus {
        Bus::I2c { address, .. } => {
            format!("a sub-address and its data, for the I2C address {address:#04x}")
        }
        Bus::ThreeWire { .. } => "the high and the low byte of a three-wire word".into(),
    };
    writeln!(out, "/* {}. Each row is {how}. */", title(chip))?;
    writeln!(out, "static const unsigned char {}_writes[][2] = {{", chip.part)?;
    for action in actions {
        writeln!(out, "    /* {} */", action.title)?;
        for &(address, data) in &action.writes {
            writeln!(
                out,
                "    {{{address:#04x}, {data:#04x}}}, /* {} */",
                names_at(chip, address)
            )?;
        }
    }
    writeln!(out, "}};")
}

/// Writes the callbacks' type, and a function that sends some rows of the table.
fn write_port(chip: &Chip, order: BitOrder, out: &mut dyn Write) -> io::Result<()> {
    let (part, upper) = (chip.part, chip.part.to_uppercase());
    let (callbacks, row) = if let Bus::I2c { .. } = chip.bus {
        let callbacks =
            "    /* Each is one I2C message, and returns 0 if the chip acknowledged it. */
    int (*write)(void *context, const unsigned char *bytes, unsigned count);
    int (*read)(void *context, unsigned char *status);";
        (
            callbacks,
            format!("        if (bus->write(bus->context, {part}_writes[row], 2)) return 1;"),
        )
    } else {
        let names: Vec<_> = wires(chip).map(|(name, _)| format!("{upper}_{name}")).collect();
        let [clock, data, load] = [0, 1, 2].map(|wire| &names[wire]);
        writeln!(out, "\nenum {{ {} }};", names.join(", "))?;
        let callbacks = "    /* Takes a wire to 0 or 1. */
    void (*set)(void *context, int wire, int level);
    /* Waits for at least this long, which keeps each edge within the datasheet's limits. */
    void (*wait_us)(void *context, unsigned us);";
        let (end, bit) =
            if order == BitOrder::MsbFirst { ("D15", "15 - bit") } else { ("D0", "bit") };
        let edge = |wire: &str, level: &str| {
            format!(
                "bus->set(bus->context, {wire}, {level}); bus->wait_us(bus->context, {EDGE_US});"
            )
        };
        let row = format!(
            "        unsigned word = (unsigned){part}_writes[row][0] << 8 | {part}_writes[row][1];
        int bit;
        {}
        for (bit = 0; bit < 16; bit++) {{ /* {end} goes first. */
            {}
            {}
            {}
        }}
        {}",
            edge(load, "0"),
            edge(data, &format!("word >> ({bit}) & 1")),
            edge(clock, "1"),
            edge(clock, "0"),
            edge(load, "1"),
        );
        (callbacks, row)
    };
    writeln!(
        out,
        "
/* The controller's side of the bus. Each function is given the context. */
struct {part}_bus {{
    void *context;
{callbacks}
    void (*wait_ms)(void *context, unsigned ms);
}};

/* Sends the rows from one up to another. Returns 0 if all of them went. */
static inline int {part}_send(const struct {part}_bus *bus, unsigned row, unsigned end)
{{
    for (; row < end; row++) {{
{row}
    }}
    return 0;
}}"
    )
}

fn write_sequence(chip: &Chip, actions: &[Action], out: &mut dyn Write) -> io::Result<()> {
    let (part, is_i2c) = (chip.part, matches!(chip.bus, Bus::I2c { .. }));
    writeln!(
        out,
        "\n/* Follows the datasheet's power-on sequence. Returns a null pointer, or why it has stopped. */"
    )?;
    writeln!(out, "static inline const char *{part}_power_on(const struct {part}_bus *bus)\n{{")?;
    if is_i2c {
        writeln!(out, "    const char *nack = \"{}\";", nack(chip))?;
    }
    for ((name, _), level) in wires(chip).zip([0, 0, 1]).filter(|_| !is_i2c) {
        writeln!(out, "    bus->set(bus->context, {}_{name}, {level});", part.to_uppercase())?;
    }
    let mut row = 0;
    for action in actions {
        if let Some((ms, what)) = action.wait {
            writeln!(out, "    bus->wait_ms(bus->context, {ms}); /* Wait for {what}. */")?;
        }
        if let Some(poll) = action.poll {
            writeln!(
                out,
                "    {{ /* Wait for {}. */
        unsigned char status;
        unsigned tries;
        for (tries = 1;; tries++) {{
            if (bus->read(bus->context, &status)) return nack;
            if (status & {:#04x}) break;
            if (tries == {POLLS}) return \"{}\";
            bus->wait_ms(bus->context, {POLL_MS});
        }}
    }}",
                poll.bit.name.to_uppercase(),
                poll.bit.mask,
                time_out(&poll)
            )?;
        }
        let send = format!("{part}_send(bus, {row}, {})", row + action.writes.len());
        let send = if is_i2c { format!("if ({send}) return nack") } else { send };
        writeln!(out, "    {send}; /* {} */", action.title)?;
        row += action.writes.len();
    }
    writeln!(out, "    return 0;\n}}")
}

/// Writes a C array of addresses and their data, and a function over callbacks that sends them
/// with the power-on sequence's waits. A three-wire word begins with its highest bit.
pub fn write_c(chip: &Chip, settings: &Settings, out: &mut dyn Write) -> io::Result<()> {
    write_c_in(chip, settings, BitOrder::default(), out)
}

/// Does [`write_c`] with either order of a three-wire word's bits.
pub fn write_c_in(
    chip: &Chip,
    settings: &Settings,
    order: BitOrder,
    out: &mut dyn Write,
) -> io::Result<()> {
    let actions = actions(chip, settings);
    write_table(chip, &actions, out)?;
    write_port(chip, order, out)?;
    write_sequence(chip, &actions, out)
}

const I2C_GLUE: &str = "
static int writeBytes(void *, const unsigned char *bytes, unsigned count)
{
    Wire.beginTransmission(ADDRESS);
    Wire.write(bytes, count);
    return Wire.endTransmission();
}

static int readStatus(void *, unsigned char *status)
{
    if (Wire.requestFrom(ADDRESS, (uint8_t)1) != 1) return 1;
    *status = Wire.read();
    return 0;
}

static void openBus()
{
    Wire.begin();
    Wire.setClock(CLOCK_HZ);
#ifdef ARDUINO_ARCH_AVR
    Wire.setWireTimeout(25000, true); /* A wire that is stuck low then fails, and does not hang. */
#endif
}";

const THREE_WIRE_GLUE: &str = "
static void setWire(void *, int wire, int level) { digitalWrite(WIRES[wire], level); }
static void waitUs(void *, unsigned us) { delayMicroseconds(us); }

static void openBus()
{
    digitalWrite(WIRES[2], HIGH); /* A pulse here would end a word. */
    for (int wire = 0; wire < 3; wire++) pinMode(WIRES[wire], OUTPUT);
}";

/// Writes a whole Arduino sketch, which sets the chip up once and says how that went on its serial port.
pub fn write_arduino(
    chip: &Chip,
    settings: &Settings,
    order: BitOrder,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "/* {}. The serial monitor, at 9600 baud, shows the result. */\n", title(chip))?;
    let (glue, callbacks) = if let Bus::I2c { address, .. } = chip.bus {
        writeln!(out, "#include <Wire.h>\n")?;
        for ((name, number), own) in wires(chip).zip(["A5", "A4"]) {
            writeln!(
                out,
                "/* {name}, which is {own} on an Uno, goes to the chip's pin {number}. */"
            )?;
        }
        writeln!(
            out,
            "const uint8_t ADDRESS = {address:#04x};\nconst uint32_t CLOCK_HZ = {I2C_HZ};\n"
        )?;
        (I2C_GLUE, "writeBytes, readStatus")
    } else {
        writeln!(
            out,
            "/* The chip's logic runs on 3 V, so a 5 V board such as the Uno needs a level shifter. */"
        )?;
        for ((name, number), own) in wires(chip).zip([13, 11, 10]) {
            writeln!(
                out,
                "const uint8_t {name}_PIN = {own}; /* It goes to the chip's pin {number}. */"
            )?;
        }
        let names: Vec<_> = wires(chip).map(|(name, _)| format!("{name}_PIN")).collect();
        writeln!(out, "const uint8_t WIRES[] = {{{}}};\n", names.join(", "))?;
        (THREE_WIRE_GLUE, "setWire, waitUs")
    };
    write_c_in(chip, settings, order, out)?;
    writeln!(
        out,
        "{glue}

static void waitMs(void *, unsigned ms) {{ delay(ms); }}

void setup()
{{
    const struct {part}_bus bus = {{0, {callbacks}, waitMs}};
    Serial.begin(9600);
    openBus();
    const char *failure = {part}_power_on(&bus);
    Serial.println(failure ? failure : \"Done\");
}}

void loop() {{}}",
        part = chip.part
    )
}
