//! Opens the window, with what each operating system needs for that.

use super::window::{App, NAME, SMALLEST_SIZE, Surroundings};
use crate::app::files;
use egui::{Vec2, vec2};
use std::path::PathBuf;

/// It fits any laptop's screen. The first frame, which knows the screen, then suits the window to it.
const FIRST_SIZE: Vec2 = vec2(1200.0, 660.0);

#[derive(Debug, thiserror::Error)]
pub(crate) enum LaunchError {
    #[error("there is no display to open the window on")]
    NoDisplay,
    #[error("the window could not be opened on this display ({0})")]
    Refused(#[from] eframe::Error),
}

pub(crate) fn run(files: Vec<PathBuf>) -> Result<(), LaunchError> {
    if lacks_display() {
        return Err(LaunchError::NoDisplay);
    }
    #[cfg(windows)]
    if start_again_without_console() {
        return Ok(());
    }
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("kneepoint")
        .with_title(NAME)
        .with_icon(icon().unwrap_or_default())
        .with_inner_size(FIRST_SIZE)
        .with_min_inner_size(SMALLEST_SIZE)
        .with_drag_and_drop(true);
    let options = eframe::NativeOptions { viewport, event_loop_builder: event_loop_hook(), ..Default::default() };
    let recovery_folder = eframe::storage_dir("kneepoint").map(|folder| folder.join("recovery"));
    let surroundings = Surroundings { recovery_folder, native_dialogs: true };
    let create: eframe::AppCreator =
        Box::new(|creation| Ok(Box::new(App::new(&creation.egui_ctx, creation.storage, surroundings, files))));
    let outcome = eframe::run_native(NAME, options, create).map_err(LaunchError::from);
    #[cfg(windows)]
    if let Err(error) = &outcome {
        // There is no console left to print it on.
        rfd::MessageDialog::new().set_title(NAME).set_description(error.to_string()).show();
    }
    outcome
}

fn lacks_display() -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(all(unix, not(target_os = "macos")))
        && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}

/// The program is a console program, so that its commands print and a shell waits for them. Windows therefore gives it
/// a console even on a double-click. The window goes on in a second process that has none, and the console closes with
/// this one. Returns whether that process has started.
#[cfg(windows)]
fn start_again_without_console() -> bool {
    use std::io::IsTerminal;
    use std::os::windows::process::CommandExt;
    use std::process::{Command, Stdio};
    const DETACHED_PROCESS: u32 = 0x8;

    // The second process has no terminal, so it starts no third.
    if !std::io::stdout().is_terminal() {
        return false;
    }
    let Ok(program) = std::env::current_exe() else { return false };
    let mut command = Command::new(program);
    command.args(std::env::args_os().skip(1)).creation_flags(DETACHED_PROCESS);
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    command.spawn().is_ok()
}

/// The menu that winit makes takes Cmd+Q and ends the process without a word to the window. Without that menu the keys
/// reach our own Quit, which asks about unsaved work.
#[cfg(target_os = "macos")]
fn event_loop_hook() -> Option<eframe::EventLoopBuilderHook> {
    use winit::platform::macos::EventLoopBuilderExtMacOS;
    Some(Box::new(|builder| {
        builder.with_default_menu(false);
    }))
}

#[cfg(not(target_os = "macos"))]
fn event_loop_hook() -> Option<eframe::EventLoopBuilderHook> {
    None
}

fn icon() -> Option<egui::IconData> {
    let picture = files::rendered(include_str!("../../../assets/icon.svg"))?;
    let colours = picture.pixels().iter().map(|pixel| pixel.demultiply());
    let rgba = colours.flat_map(|colour| [colour.red(), colour.green(), colour.blue(), colour.alpha()]).collect();
    Some(egui::IconData { rgba, width: picture.width(), height: picture.height() })
}
