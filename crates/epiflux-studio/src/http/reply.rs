//! Streams the messages of an answer as the body of a response.

use std::convert::Infallible;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use axum::body::Body;
use epiflux::Control;
use epiflux_app::studio::Reply;
use futures_core::Stream;
use tokio::sync::mpsc;

/// The end of a response that the work writes to.
pub struct Connection {
    sender: mpsc::Sender<Vec<u8>>,
    control: Arc<Control>,
    opened: Instant,
}

impl Connection {
    pub fn new() -> (Self, Body) {
        let (sender, receiver) = mpsc::channel(2);
        let control = Arc::new(Control::default());
        let connection = Self { sender, control: Arc::clone(&control), opened: Instant::now() };
        (connection, Body::from_stream(Outbox { receiver, control }))
    }
}

impl Reply for Connection {
    fn control(&self) -> &Control {
        &self.control
    }

    fn deliver(&self, message: Vec<u8>) -> bool {
        self.sender.blocking_send(message).is_ok()
    }

    fn elapsed(&self) -> Duration {
        self.opened.elapsed()
    }
}

/// The end that the server reads, and drops when the connection closes.
struct Outbox {
    receiver: mpsc::Receiver<Vec<u8>>,
    control: Arc<Control>,
}

impl Stream for Outbox {
    type Item = Result<Vec<u8>, Infallible>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.receiver.poll_recv(context).map(|message| message.map(Ok))
    }
}

impl Drop for Outbox {
    fn drop(&mut self) {
        self.control.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closing_the_connection_cancels_the_work() {
        let (reply, body) = Connection::new();
        assert!(!reply.control().is_cancelled() && reply.deliver(Vec::new()));
        drop(body);
        assert!(reply.control().is_cancelled() && !reply.deliver(Vec::new()));
    }
}
