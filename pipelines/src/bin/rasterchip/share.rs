//! `rasterchip share`: the files that an installer puts beside the command.

use std::path::Path;

use anyhow::Result;
use clap_complete::Shell;
use rasterchip::models::device::{Description, Look};
use rasterchip::write_file;

pub fn run(mut command: clap::Command, folder: &Path) -> Result<()> {
    let [pages, presets] = ["man1", "presets"].map(|name| folder.join(name));
    [&pages, &presets].into_iter().try_for_each(std::fs::create_dir_all)?;
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
        clap_complete::generate_to(shell, &mut command, "rasterchip", folder)?;
    }
    clap_mangen::generate_to(command, pages)?;
    let looks = Look::ALL.iter().map(|look| (look.name, look.summary, look.device()));
    for (name, summary, device) in
        Description::all().map(|it| (it.name(), it.summary(), it)).chain(looks)
    {
        write_file(&presets.join(name).with_added_extension("toml"), None, |out| {
            write!(out, "# {summary}\n{}", device.to_preset())
        })?;
    }
    Ok(())
}
