//! `rasterchip-preview`: a camera, a file or a test card, live on a simulated display.

mod capture;
mod controls;
mod engine;
mod gpu;
mod history;
mod recording;
mod sources;
mod views;
mod window;

use std::path::PathBuf;
use std::process::ExitCode;

use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use clap::Parser;
use gtk::prelude::*;
use rasterchip::Device;
use rasterchip::models::device::Look;

/// A camera, a file or a test card, live on a simulated LCD or picture tube.
#[derive(Parser)]
#[command(name = "rasterchip-preview", version)]
struct Cli {
    /// Pictures, videos, presets or bus captures to open [default: the first camera]
    files: Vec<PathBuf>,
    /// A name from `rasterchip devices`, or a part number
    #[arg(long, default_value = "cxa2543r")]
    device: String,
    /// A name from `rasterchip looks`, in place of a device
    #[arg(long, value_name = "NAME", conflicts_with = "device")]
    look: Option<String>,
    /// Sources from `rasterchip sources` to put in front of it, with commas between
    #[arg(long, value_name = "NAME")]
    via: Option<String>,
    /// Change any control, as for `rasterchip render`; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Start with the test card, and leave the camera off
    #[arg(long)]
    test_card: bool,
}

/// Whether a signal has asked the app to close, which it does without losing a recording.
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

fn run(cli: Cli) -> Result<()> {
    let look = cli.look.as_deref().map(Look::find).transpose().map_err(rasterchip::Error::from)?;
    let mut device = Device::find(look.map_or(&cli.device, |look| look.name))?;
    let set = cli.set.iter().map(|setting| setting.split_once('=').unwrap_or((setting, "")));
    let changes: Vec<_> = cli.via.iter().map(|names| ("via", &names[..])).chain(set).collect();
    device.as_mut().set_pairs(&changes).map_err(rasterchip::Error::from)?;
    rasterchip::init()?;
    gtk::init().context("cannot open a window; check DISPLAY or WAYLAND_DISPLAY")?;
    ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed))?;
    let app = gtk::Application::builder().flags(gtk::gio::ApplicationFlags::NON_UNIQUE).build();
    app.connect_activate(move |app| {
        window::Window::open(app, device.clone(), &cli.files, cli.test_card)
    });
    app.run_with_args::<&str>(&[]);
    Ok(())
}

fn main() -> ExitCode {
    let Err(error) = run(Cli::parse()) else { return ExitCode::SUCCESS };
    eprintln!("rasterchip-preview: {error}");
    ExitCode::from(if error.downcast_ref().is_some_and(rasterchip::Error::is_usage) {
        2
    } else {
        1
    })
}
