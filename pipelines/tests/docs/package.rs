//! The drawing of a chip's package.

use rasterchip::models::chips;
use rasterchip::models::circuit::Chip;

/// The distance between two pins, and the room for a pin's name.
const PITCH: i32 = 18;
const LABEL: i32 = 140;

/// An SVG of the package from above. A pin that is not modelled is grey.
pub fn drawing(chip: &Chip) -> String {
    let package = chips::package(chip);
    let [down, across] = package.sides.map(|count| PITCH * (count as i32 + 1));
    let ([width, height], [left, top]) =
        if across > PITCH { ([across, down], [LABEL; 2]) } else { ([150, down], [LABEL, PITCH]) };
    let [all_width, all_height] = [width + 2 * left, height + 2 * top];
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{all_width}" height="{all_height}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="#fff"/>
<rect x="{left}" y="{top}" width="{width}" height="{height}" rx="4" fill="#eee" stroke="#000"/>
<circle cx="{}" cy="{}" r="5"/>
<text x="{}" y="{}" text-anchor="middle" font-size="15">{}</text>
"##,
        left + 34,
        top + 34,
        all_width / 2,
        all_height / 2,
        chip.part.to_uppercase()
    );
    for pin in package.pins {
        let ([x, y], along) = package.place(pin);
        let place = |way: i8, side: i32| [0, PITCH * (along as i32 + 1), side][(way + 1) as usize];
        let (outwards, turn) = (i32::from(x - y), if x == 0 { -90 } else { 0 });
        let [outer, inner] = if outwards > 0 { ["start", "end"] } else { ["end", "start"] };
        svg += &format!(
            r#"<g transform="translate({} {}) rotate({turn})" fill="{}"><rect x="{}" y="-3" width="10" height="6"/><text x="{}" y="4" text-anchor="{outer}">{}</text><text x="{}" y="4" text-anchor="{inner}" font-size="9">{}</text></g>
"#,
            left + place(x, width),
            top + place(y, height),
            if pin.is_modelled() { "#000" } else { "#888" },
            5 * outwards - 5,
            14 * outwards,
            pin.name,
            -2 * outwards,
            pin.number
        );
    }
    svg + "</svg>\n"
}
