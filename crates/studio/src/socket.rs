//! WebSockets on the loopback interface, behind the studio's guard, on which nobody is waited for beyond a deadline.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use tungstenite::handshake::server::{ErrorResponse, Request, Response};
use tungstenite::http::StatusCode;
use tungstenite::protocol::WebSocketConfig;
use tungstenite::{Message, WebSocket};

use crate::guard::Guard;

/// In bytes.
const LARGEST_MESSAGE: usize = 64 << 20;
/// How often a wait looks whether it is to end.
const GLANCE: Duration = Duration::from_millis(50);
/// For the handshake and the first message.
const GREETING: Duration = Duration::from_secs(10);
const MOST_GREETINGS: usize = 64;

struct Timed {
    stream: TcpStream,
    deadline: Instant,
    is_cancelled: fn() -> bool,
}

impl Timed {
    /// The deadline also holds for a peer who sends a byte now and then.
    fn retry(&mut self, mut attempt: impl FnMut(&mut TcpStream) -> io::Result<usize>) -> io::Result<usize> {
        while Instant::now() < self.deadline {
            match attempt(&mut self.stream) {
                Err(error)
                    if ![ErrorKind::WouldBlock, ErrorKind::TimedOut, ErrorKind::Interrupted]
                        .contains(&error.kind()) =>
                {
                    return Err(error);
                }
                Err(_) if (self.is_cancelled)() => break,
                Err(_) => {}
                done => return done,
            }
        }
        Err(ErrorKind::TimedOut.into())
    }
}

impl Read for Timed {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.retry(|stream| stream.read(bytes))
    }
}

impl Write for Timed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(|stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Why a line is of no more use.
#[derive(Debug)]
pub enum Cut {
    Silent,
    Closed,
    Garbled(String),
}

impl From<tungstenite::Error> for Cut {
    fn from(error: tungstenite::Error) -> Self {
        use tungstenite::Error::{AlreadyClosed, Capacity, ConnectionClosed, Io, Protocol};
        use tungstenite::error::ProtocolError::{ResetWithoutClosingHandshake, SendAfterClosing};
        match error {
            Io(error) if error.kind() == ErrorKind::TimedOut => Self::Silent,
            Io(_) | ConnectionClosed | AlreadyClosed | Protocol(ResetWithoutClosingHandshake | SendAfterClosing) => {
                Self::Closed
            }
            Capacity(_) => Self::Garbled(format!("a message of over {} MB", LARGEST_MESSAGE >> 20)),
            other => Self::Garbled(format!("what is no WebSocket message ({other})")),
        }
    }
}

pub struct Line(WebSocket<Timed>);

impl Line {
    /// All that is sent and received from now on must be done within this time.
    pub fn allow(&mut self, time: Duration) {
        self.0.get_mut().deadline = Instant::now() + time;
    }

    pub fn send(&mut self, text: &str) -> Result<(), Cut> {
        Ok(self.0.send(Message::text(text))?)
    }

    pub fn receive(&mut self) -> Result<String, Cut> {
        loop {
            match self.0.read()? {
                Message::Text(text) => return Ok(text.as_str().into()),
                Message::Binary(_) => return Err(Cut::Garbled("a binary message".into())),
                Message::Close(_) => return Err(Cut::Closed),
                _ => {}
            }
        }
    }

    /// Waits for the peer to close too, as unread data would make the system drop what was sent last.
    pub fn close(&mut self) {
        let _ = self.0.close(None);
        while self.0.read().is_ok() {}
    }
}

/// A line with its first message.
type Caller = (Line, String);

/// It takes callers until it is dropped.
pub struct Switchboard {
    pub url: String,
    listener: TcpListener,
    guard: Arc<Guard>,
    is_cancelled: fn() -> bool,
    callers: (Sender<Caller>, Receiver<Caller>),
}

impl Switchboard {
    /// Port 0 is any that is free. Every wait ends soon after `is_cancelled`.
    pub fn listen(port: u16, is_cancelled: fn() -> bool) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        listener.set_nonblocking(true)?;
        let address = listener.local_addr()?;
        let guard = Arc::new(Guard::new(address.port())?);
        let url = format!("ws://{address}/{}/", guard.token);
        Ok(Self { url, listener, guard, is_cancelled, callers: channel() })
    }

    /// The next caller whom the guard has admitted. None once it is cancelled.
    pub fn next_caller(&self) -> Option<Caller> {
        while !(self.is_cancelled)() {
            // Each greeting holds the guard, and has a thread so that a silent caller keeps nobody waiting.
            while let Some((stream, _)) =
                (Arc::strong_count(&self.guard) <= MOST_GREETINGS).then(|| self.listener.accept().ok()).flatten()
            {
                let (guard, sender, is_cancelled) = (self.guard.clone(), self.callers.0.clone(), self.is_cancelled);
                let _ = std::thread::Builder::new()
                    .spawn(move || greet(stream, &guard, is_cancelled).map(|caller| sender.send(caller).is_ok()));
            }
            if let Ok(caller) = self.callers.1.recv_timeout(GLANCE) {
                return Some(caller);
            }
        }
        None
    }
}

fn greet(stream: TcpStream, guard: &Guard, is_cancelled: fn() -> bool) -> Option<Caller> {
    stream.set_nonblocking(false).and_then(|()| stream.set_nodelay(true)).ok()?;
    stream.set_read_timeout(Some(GLANCE)).and_then(|()| stream.set_write_timeout(Some(GLANCE))).ok()?;
    let admit = |request: &Request, response: Response| {
        guard.admit(request.headers(), request.uri().path()).map(|_| response).map_err(|reason| {
            let mut refusal = ErrorResponse::new(Some(reason.into()));
            *refusal.status_mut() = StatusCode::FORBIDDEN;
            refusal
        })
    };
    let limits =
        WebSocketConfig::default().max_message_size(Some(LARGEST_MESSAGE)).max_frame_size(Some(LARGEST_MESSAGE));
    let stream = Timed { stream, deadline: Instant::now() + GREETING, is_cancelled };
    let mut line = Line(tungstenite::accept_hdr_with_config(stream, admit, Some(limits)).ok()?);
    let first = line.receive().ok()?;
    Some((line, first))
}
