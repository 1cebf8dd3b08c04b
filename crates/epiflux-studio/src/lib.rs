//! The local server and the page behind `epiflux studio`.
//!
//! This crate is internal to the project, and may change in any release. The stable library is `epiflux`.
//!
//! It is transport alone: the answers come from [`epiflux_app::studio`]. A question that the page gives up is cancelled
//! by closing its connection.

mod http;

use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::Path;

use epiflux::{Error, Result};
use epiflux_app::studio::{Backend, Controls, ExampleFiles};
use epiflux_data::spelling::set_spelling;

/// The first of the ports that are tried when none is named.
pub const USUAL_PORT: u16 = 7878;
const PORTS_TRIED: u16 = 20;
const EXAMPLES: ExampleFiles = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// A studio that has its port, and does not yet answer.
pub struct Studio {
    listener: TcpListener,
    address: SocketAddr,
    backend: Backend,
}

impl Studio {
    /// Listens on the loopback address: on `port`, or else on the first free one from [`USUAL_PORT`].
    /// The page starts with `scenario`, a preset or a file, or else with the gallery.
    pub fn open(scenario: Option<&Path>, port: Option<u16>) -> Result<Self> {
        let listener = listen(port)?;
        let address = listener.local_addr().map_err(failure)?;
        Ok(Self { listener, address, backend: Backend::new(EXAMPLES, scenario)? })
    }

    /// Where a browser finds it.
    pub fn url(&self) -> String {
        format!("http://{}/", self.address)
    }

    /// Answers until the process ends. From here on, messages name options as the page does.
    pub fn serve(self) -> Result<()> {
        set_spelling(&Controls);
        http::serve(self.listener, self.backend).map_err(failure)
    }
}

fn listen(port: Option<u16>) -> Result<TcpListener> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let Some(port) = port else {
        let usual = (USUAL_PORT..USUAL_PORT + PORTS_TRIED).find_map(|port| bind(port).ok());
        return usual.map_or_else(|| bind(0).map_err(failure), Ok);
    };
    bind(port).map_err(|cause| {
        let message = match cause.kind() {
            ErrorKind::AddrInUse => format!("port {port} is in use, perhaps by another studio"),
            _ => format!("cannot listen on port {port}: {cause}"),
        };
        Error::bad_input(message).help("name another, or name none to take a free one")
    })
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::failure(format!("the studio cannot go on: {cause}"))
}
