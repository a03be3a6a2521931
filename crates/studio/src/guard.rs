//! Who may talk to the server: only a page of its own, which has the token of this launch.

use std::io;

use axum::http::{HeaderMap, header};

pub struct Guard {
    port: u16,
    pub token: String,
}

pub fn secret() -> io::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

impl Guard {
    pub fn new(port: u16) -> io::Result<Self> {
        Ok(Self { port, token: secret()? })
    }

    /// The path after the token, or why the request is refused.
    pub fn admit<'a>(&self, headers: &HeaderMap, path: &'a str) -> Result<&'a str, &'static str> {
        // Another site's name can be made to resolve to this machine.
        let is_own = |host: &str| {
            let (name, port) = host.rsplit_once(':').unwrap_or((host, "80"));
            ["127.0.0.1", "localhost"].contains(&name) && port.parse() == Ok(self.port)
        };
        let values = |name| headers.get_all(name).iter().map(|value| value.to_str().unwrap_or_default());
        if !headers.contains_key(header::HOST) || !values(header::HOST).all(is_own) {
            return Err("passus answers only to 127.0.0.1 and localhost.");
        }
        if !values(header::ORIGIN).all(|origin| origin.strip_prefix("http://").is_some_and(is_own)) {
            return Err("passus answers only to its own pages.");
        }
        let (token, rest) = path.trim_start_matches('/').split_once('/').unwrap_or_default();
        // The time taken must not tell how much of a guess was right.
        let difference = token.bytes().zip(self.token.bytes()).fold(0, |sum, (given, own)| sum | (given ^ own));
        if difference != 0 || token.len() != self.token.len() {
            return Err("Use the whole address that passus printed. It is another at each launch.");
        }
        Ok(rest)
    }
}
