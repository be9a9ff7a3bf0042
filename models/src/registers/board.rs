//! The parts that lie around a chip on its board. Each chip's table lists those that it has.
//!
//! A part's name ends with its unit. Its default is the healthy part. The scans lost the circuit
//! diagrams, so those values are assumed, as are the ranges.

use super::{Pin, PinKind, Stage};

macro_rules! parts {
    ($($part:ident $name:literal $level:literal $stage:ident $kind:ident $(($least:expr, $most:expr))? $meaning:literal;)*) => {$(
        pub const $part: Pin = Pin {
            name: $name,
            number: 0,
            default: $level,
            stage: Stage::$stage,
            kind: PinKind::$kind $(($least, $most))?,
            meaning: $meaning,
        };
    )*};
}

parts! {
    // Constant   Property                    Level Stage   Kind
    SPECIMEN      "specimen"                  0.0   Decoder Volts(0.0, 999_999.0)  "Which part this is. 0 is the typical one, and any other number is drawn from within the datasheet's limits";
    CLAMP         "board-clamp-uf"            1.0   Decoder Volts(0.0001, 10.0)    "The clamp's coupling capacitor. A small one lets the level droop along each line";
    RIPPLE        "board-ripple-volts"        0.0   Decoder Volts(0.0, 5.0)        "Ripple on the video supply, peak to peak";
    RIPPLE_RATE   "board-ripple-hz"           120.0 Decoder Volts(25.0, 500_000.0) "The frequency of the supply's ripple";
    TRAP          "board-trap"                1.0   Decoder Logic                  "Whether the chroma trap is connected";
    TRAP_TUNING   "board-trap-percent"        0.0   Decoder Volts(-20.0, 20.0)     "How far the chroma trap is tuned above the subcarrier";
    SOUND_TRAP    "board-sound-trap-percent"  0.0   Decoder Volts(-20.0, 20.0)     "How far the sound trap is tuned above 4.5 MHz";
    CRYSTAL       "board-crystal-hz"          0.0   Decoder Volts(-5000.0, 5000.0) "How far the colour crystal is above the subcarrier";
    DELAY_TIME    "board-delay-line-ns"       0.0   Decoder Volts(-110.0, 110.0)   "How much too long the PAL delay line is";
    DELAY_GAIN    "board-delay-line-percent"  100.0 Decoder Volts(0.0, 200.0)      "The size of the PAL delay line's output, against the direct signal";
    FEEDBACK_R    "board-feedback-r-ua"       0.0   Driver  Volts(-3.0, 3.0)       "The leak of red's DC-feedback capacitor, which moves that output's centre";
    FEEDBACK_G    "board-feedback-g-ua"       0.0   Driver  Volts(-3.0, 3.0)       "The leak of green's DC-feedback capacitor, which moves that output's centre";
    FEEDBACK_B    "board-feedback-b-ua"       0.0   Driver  Volts(-3.0, 3.0)       "The leak of blue's DC-feedback capacitor, which moves that output's centre";
    COM_TRIMMER   "board-com-volts"           -1.0  Timing  Volts(-1.0, 8.0)       "The trimmer for the panel's common electrode; negative leaves it at the panel's best";
    COM_LEAK      "board-com-ua"              0.0   Timing  Volts(0.0, 5000.0)     "The leak of the capacitor on the common output, which sags beyond 1000 µA";
    PSIG_LOAD     "board-psig-nf"             10.0  Timing  Volts(1.0, 1000.0)     "The load on PSIG. A large one keeps the precharge from reaching its level in time";
    VARICAP       "board-varicap-volts"       6.0   Timing  Volts(0.0, 12.0)       "The bias on the varicap of the PLL's oscillator; higher is faster";
    PLL_FILTER    "board-pll-uf"              1.0   Timing  Volts(0.001, 10.0)     "The capacitor in the filter of the line-rate PLL. A small one makes the loop hunt";
    HCK_DELAY     "board-hck-ns"              0.0   Timing  Volts(-150.0, 150.0)   "How much later HCK reaches the panel than the video does, which decides the right sample-and-hold phase";
    STANDBY       "board-standby"             0.0   Timing  Logic                  "Whether DC0 is wired to the panel's standby pin, which then switches the panel and its backlight";
    RESONATOR     "board-resonator-percent"   0.0   Timing  Volts(-10.0, 10.0)     "How far the line oscillator's resonator is above its frequency";
    SCREEN        "board-screen-volts"        0.0   Driver  Volts(-2.0, 3.5)       "The screen control, as how far it lowers the cut-off of all three guns; higher is lighter";
    GUN_R         "board-gun-r-volts"         0.0   Driver  Volts(0.0, 3.0)        "The red gun's wear, as how far it raises that gun's cut-off";
    GUN_G         "board-gun-g-volts"         0.0   Driver  Volts(0.0, 3.0)        "The green gun's wear, as how far it raises that gun's cut-off";
    GUN_B         "board-gun-b-volts"         0.0   Driver  Volts(0.0, 3.0)        "The blue gun's wear, as how far it raises that gun's cut-off";
    WARM_UP       "board-warm-up-s"           0.0   Driver  Volts(0.0, 120.0)      "How long the cathodes take to warm up from time zero; 0 starts warm";
    IK_SENSE      "board-ik-sense"            1.0   Driver  Logic                  "Whether the cathode current reaches the automatic cut-off";
    FLYBACK_PULSE "board-flyback-blanking"    1.0   Timing  Logic                  "Whether the flyback pulse reaches the blanking";
}
