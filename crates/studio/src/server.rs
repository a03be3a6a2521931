//! HTTP on the loopback interface.

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::thread::JoinHandle;

use axum::body::{Body, to_bytes};
use axum::extract::{Request, State};
use axum::http::{Method, header};
use tokio::sync::oneshot;

use crate::assets;
use crate::guard::{Guard, secret};
use crate::response::Response;

/// In bytes.
const LARGEST_REQUEST: usize = 64 << 20;
const LARGEST_UPLOAD: usize = 256 << 20;
/// A report may be somebody else's file, so it gets no origin and no network.
const FOREIGN_POLICY: &str = "sandbox allow-scripts allow-downloads allow-modals; default-src 'none'; \
    script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data:";

/// Answers the requests that the guard has admitted. It may block.
pub trait Handler: Send + Sync + 'static {
    /// It changes nothing.
    fn get(&self, route: &str) -> Response;
    fn post(&self, route: &str, body: &[u8]) -> Response;
}

struct ServerState {
    guard: Guard,
    nonce: String,
    handler: Arc<dyn Handler>,
}

/// It serves until it is dropped.
pub struct Server {
    pub url: String,
    running: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

impl Server {
    /// Port 0 is any that is free.
    pub fn start(port: u16, handler: Arc<dyn Handler>) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        listener.set_nonblocking(true)?;
        let address = listener.local_addr()?;
        let site = ServerState { guard: Guard::new(address.port())?, nonce: secret()?, handler };
        let url = format!("http://{address}/{}/", site.guard.token);
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let listener = runtime.block_on(async { tokio::net::TcpListener::from_std(listener) })?;
        runtime
            .spawn(axum::serve(listener, axum::Router::new().fallback(serve).with_state(Arc::new(site))).into_future());
        let (stop, stopped) = oneshot::channel();
        let thread = std::thread::Builder::new().spawn(move || {
            let _ = runtime.block_on(stopped);
            runtime.shutdown_background();
        })?;
        Ok(Self { url, running: Some((stop, thread)) })
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

async fn serve(State(site): State<Arc<ServerState>>, request: Request) -> axum::response::Response {
    let Response { status, kind, bytes, is_foreign } = answer(site.clone(), request).await;
    let own_policy = format!(
        "default-src 'self'; script-src 'self' 'nonce-{}'; img-src 'self' data: blob:; frame-ancestors 'none'; \
         base-uri 'none'; form-action 'none'",
        site.nonce
    );
    axum::response::Response::builder()
        .status(status)
        .header(header::CONTENT_TYPE, kind)
        .header(header::CONTENT_SECURITY_POLICY, if is_foreign { FOREIGN_POLICY } else { &own_policy })
        .header(header::X_CONTENT_TYPE_OPTIONS, "nosniff")
        .header(header::REFERRER_POLICY, "same-origin")
        .header(header::CACHE_CONTROL, "no-store")
        .body(Body::from(bytes))
        .expect("the headers are valid")
}

async fn answer(site: Arc<ServerState>, request: Request) -> Response {
    let (head, body) = request.into_parts();
    let route = match site.guard.admit(&head.headers, head.uri.path()) {
        Ok(route) => percent_encoding::percent_decode_str(route).decode_utf8_lossy().into_owned(),
        Err(reason) => return Response::refusal(403, reason),
    };
    if head.headers.contains_key(header::UPGRADE) || ![Method::GET, Method::POST].contains(&head.method) {
        return Response::refusal(405, "The studio takes only GET and POST.");
    }
    let limit = if route.starts_with("upload/") { LARGEST_UPLOAD } else { LARGEST_REQUEST };
    let stated = head.headers.get(header::CONTENT_LENGTH).and_then(|value| value.to_str().ok()?.parse::<u64>().ok());
    let body = if stated.is_some_and(|bytes| bytes > limit as u64) { None } else { to_bytes(body, limit).await.ok() };
    let Some(body) = body else {
        return Response::refusal(413, &format!("The request is larger than {} MB.", limit >> 20));
    };
    let work = move || match head.method {
        Method::POST => site.handler.post(&route, &body),
        _ => assets::find(&route, &site.nonce).unwrap_or_else(|| site.handler.get(&route)),
    };
    let failed = |_| Response::refusal(500, "passus failed, and its terminal says where. Your files are untouched.");
    tokio::task::spawn_blocking(work).await.unwrap_or_else(failed)
}
