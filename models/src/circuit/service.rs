//! What a technician adjusts and looks for, and which of those a fault spoils. The bench measures them.
#![cfg_attr(not(feature = "bench"), allow(dead_code))]

/// What a step of an alignment is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// The PLL needs no pull to stay locked.
    Pll,
    /// The panel reads each dot in the middle of its hold, so that an edge is steepest.
    Hold,
    /// The two polarities put the same voltage across a dot.
    Flicker,
    /// A panel's light follows the sRGB curve from black to white.
    PanelGreys,
    /// Black just cuts a tube's green gun off, and white gives it its full drive.
    Levels,
    /// Red and blue follow green up the grey scale.
    Balance,
    /// With only blue shown, the colour bars have the levels that the card gives them.
    Bars,
    /// For a chip that pushes red: the blue of those bars has the right size, and skin the right hue.
    Skin,
    /// The vertical sawtooth, and the width of each line, fit the raster of the device's design.
    Height,
    Width,
    /// The card's middle lies in that of the display.
    Centre,
}

/// A fault that shows at the outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// One grey differs down the field.
    Hum,
    /// One grey differs along a line.
    Droop,
    /// A flat colour has the subcarrier on it.
    Dots,
    /// A flat colour differs from one line to the next.
    Pairing,
    /// A tube's guns conduct in the flyback, or would with a little more drive.
    Blanking,
}

/// How a fault shows in an alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// The chip gives no locked picture.
    NoLock,
    /// No setting meets an aim.
    Misses(Aim),
    Fails(Check),
    /// The trimmer with a name no longer reaches its circuit.
    CutsOff(&'static str),
}
