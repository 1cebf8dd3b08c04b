//! Ctrl-C: it ends the process at once, unless a run has results to keep.

use std::sync::OnceLock;

use epiflux::Control;
use epiflux_app::files::discard_drafts_then;

pub const EXIT_CODE: u8 = 130;

static CONTROL: OnceLock<Control> = OnceLock::new();

pub fn listen() {
    // Without a handler, Ctrl-C still ends the process.
    _ = ctrlc::set_handler(|| match CONTROL.get() {
        Some(control) if !control.is_cancelled() => control.cancel(),
        _ => discard_drafts_then(|| std::process::exit(EXIT_CODE.into())),
    });
}

/// From here on the first Ctrl-C only cancels this control, and the second ends the process.
pub fn control() -> &'static Control {
    CONTROL.get_or_init(Control::default)
}
