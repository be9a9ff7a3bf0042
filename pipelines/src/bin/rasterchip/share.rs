//! `rasterchip share`: the files that an installer puts beside the command.

use std::path::Path;

use anyhow::Result;
use clap_complete::Shell;
use rasterchip::{Device, write_file};

pub fn run(mut command: clap::Command, folder: &Path) -> Result<()> {
    let [pages, presets] = ["man1", "presets"].map(|name| folder.join(name));
    [&pages, &presets].into_iter().try_for_each(std::fs::create_dir_all)?;
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
        clap_complete::generate_to(shell, &mut command, "rasterchip", folder)?;
    }
    clap_mangen::generate_to(command, pages)?;
    for device in Device::all() {
        write_file(&presets.join(device.name()).with_added_extension("toml"), None, |out| {
            write!(out, "# {}\n{}", device.description(), device.to_preset())
        })?;
    }
    Ok(())
}
