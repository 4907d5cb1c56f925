//! Installs what the build and the tests need: Debian and npm packages.

use crate::{
    shell::{Run, which},
    stamp::{take_turn, unless_unchanged},
};
use anyhow::{Context, Result};
use std::{env, fs, path::Path, process::Command, sync::Once};

pub fn is_root() -> bool {
    Command::new("id").arg("-u").read().is_ok_and(|id| id == "0")
}

/// Whether this process may install Debian packages and apt offers all of these.
pub fn apt_offers(packages: &[&str]) -> bool {
    static UPDATE: Once = Once::new();
    if !is_root() || which("apt-get").is_none() {
        return false;
    }
    UPDATE.call_once(|| {
        // One unreachable source fails the update, though the others may serve.
        if let Err(error) = Command::new("apt-get").args(["update", "-qq"]).run() {
            eprintln!("warning: {error}");
        }
    });
    Command::new("apt-get").args(["install", "--simulate"]).args(packages).read().is_ok()
}

pub fn debian_has(packages: &[&str]) -> bool {
    let states = Command::new("dpkg-query")
        .args(["--show", "--showformat=${db:Status-Status}\n"])
        .args(packages)
        .read();
    states.is_ok_and(|states| states.lines().all(|state| state == "installed"))
}

pub fn apt_install(packages: &[&str]) -> Result<()> {
    let _turn = take_turn("apt")?;
    Command::new("apt-get")
        .args(["install", "-qq", "--yes", "--no-install-recommends"])
        .args(["-o", "DPkg::Lock::Timeout=300"])
        .args(packages)
        .env("DEBIAN_FRONTEND", "noninteractive")
        .run()
}

/// Installs a program that tests use, if it is missing and apt can. Without it, they say so.
pub fn test_program(program: &str, package: &str) -> Result<()> {
    if which(program).is_none() && apt_offers(&[package]) {
        apt_install(&[package])?;
    }
    Ok(())
}

pub fn chromium() -> Result<()> {
    if env::var_os("DPD_CHROMIUM").is_some() {
        return Ok(());
    }
    // It opens a page in far less time than the whole browser, and every test opens one.
    test_program("chromium-headless-shell", "chromium-headless-shell")?;
    if which("chromium-headless-shell").is_none() {
        test_program("chromium", "chromium")?;
    }
    Ok(())
}

/// Installs Mesa's Vulkan driver for the CPU if apt can, so that the GPU back end has an adapter.
pub fn software_gpu() -> Result<()> {
    const PACKAGES: [&str; 2] = ["mesa-vulkan-drivers", "libvulkan1"];
    if !debian_has(&PACKAGES) && apt_offers(&PACKAGES) {
        apt_install(&PACKAGES)?;
    }
    Ok(())
}

/// A program from the project's npm packages, which are installed first if need be.
pub fn node_tool(name: &str) -> Result<Command> {
    unless_unchanged(Path::new("node_modules/.stamp"), fs::read("package-lock.json")?, || {
        let npm = which("npm").context("npm is not on PATH: install Node.js 20.19 or later")?;
        Command::new(npm).args(["ci", "--no-audit", "--no-fund"]).run()
    })?;
    let ending = if cfg!(windows) { ".cmd" } else { "" };
    Ok(Command::new(Path::new("node_modules").join(".bin").join(format!("{name}{ending}"))))
}
