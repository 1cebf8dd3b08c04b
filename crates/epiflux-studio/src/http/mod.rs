//! The routes: `GET` gives the page's files, and `POST /api/NAME` asks a question.

mod guard;
mod page;
mod reply;

use std::net::TcpListener;
use std::sync::Arc;

use axum::extract::{Path, Request, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::serve::ListenerExt;
use axum::{Router, middleware};
use epiflux_app::studio::{Backend, Pace, Route};
use tokio::sync::Semaphore;

use reply::Connection;

/// Work that cannot be cancelled at once, such as generating a network, must not pile up under a dragged slider.
const QUICK_AT_ONCE: usize = 4;
const LONG_AT_ONCE: usize = 3;

#[derive(Clone)]
struct Shared {
    backend: Arc<Backend>,
    quick: Arc<Semaphore>,
    long: Arc<Semaphore>,
}

pub fn serve(listener: TcpListener, backend: Backend) -> std::io::Result<()> {
    let quick = Arc::new(Semaphore::new(QUICK_AT_ONCE));
    let long = Arc::new(Semaphore::new(LONG_AT_ONCE));
    let routes = Router::new()
        .route("/api/{name}", post(answer))
        .fallback(get(page::file))
        .layer(middleware::from_fn(guard::guard))
        .with_state(Shared { backend: Arc::new(backend), quick, long });
    listener.set_nonblocking(true)?;
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        // Answers come in small pieces, which must not wait for one another.
        let listener = tokio::net::TcpListener::from_std(listener)?.tap_io(|stream| _ = stream.set_nodelay(true));
        axum::serve(listener, routes).await
    })
}

async fn answer(State(shared): State<Shared>, Path(name): Path<String>, request: Request) -> Response {
    let Some(route) = Route::named(&name) else {
        return (StatusCode::NOT_FOUND, "No such question.\n").into_response();
    };
    let stated = request.headers().get(header::CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse().ok());
    let question = match stated {
        Some(length) if route.most_bytes < length => None,
        _ => axum::body::to_bytes(request.into_body(), route.most_bytes).await.ok(),
    };
    let Some(question) = question else {
        let refusal = format!("The studio takes at most {} MiB at once.\n", route.most_bytes >> 20);
        return (StatusCode::PAYLOAD_TOO_LARGE, refusal).into_response();
    };
    let turn = if route.pace == Pace::Long { shared.long } else { shared.quick }.acquire_owned().await;
    let (reply, body) = Connection::new();
    tokio::task::spawn_blocking(move || {
        route.answer(&shared.backend, question, &reply);
        drop(turn);
    });
    ([(header::CONTENT_TYPE, "application/octet-stream")], body).into_response()
}
