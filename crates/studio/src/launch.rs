//! The studio: a folder's scenarios and runs, in the browser.

use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::Arc;

use passus_files::Error;

use crate::project::Project;
use crate::routes::Routes;
use crate::server::Server;

/// The browser keeps unsaved edits for each port, so the studio takes the same one whenever it can.
const USUAL_PORT: u16 = 7277;

/// The studio for one folder, and its options.
#[derive(Clone, Debug)]
#[must_use]
pub struct Studio {
    folder: PathBuf,
    port: Option<u16>,
}

/// A studio that listens. Dropping it stops its runs, and waits until they are saved.
#[must_use]
pub struct OpenStudio {
    server: Server,
    routes: Arc<Routes>,
}

impl Studio {
    /// The folder is made if it is not there. Nothing outside it is read or written.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), port: None }
    }

    /// Listens on this port of 127.0.0.1. 0 is any that is free.
    pub fn port(self, port: u16) -> Self {
        Self { port: Some(port), ..self }
    }

    /// Starts to listen, on a thread of its own.
    pub fn open(self) -> Result<OpenStudio, Error> {
        let project = Project::open(&self.folder).map_err(|error| {
            Error::input(format!("cannot use {} as a folder: {error}", self.folder.display()), "name a folder")
        })?;
        let (routes, port) = (Arc::new(Routes::new(project)), self.port.unwrap_or(USUAL_PORT));
        let server = match Server::start(port, routes.clone()) {
            Err(error) if error.kind() == ErrorKind::AddrInUse && self.port.is_none() => {
                Server::start(0, routes.clone())
            }
            other => other,
        };
        let refuse = |error| Error::input(format!("cannot listen on port {port}: {error}"), "give another --port");
        Ok(OpenStudio { server: server.map_err(refuse)?, routes })
    }
}

impl OpenStudio {
    /// The address to open. It holds the token of this launch, so whoever knows it can use the studio.
    pub fn url(&self) -> &str {
        &self.server.url
    }
}

impl std::fmt::Debug for OpenStudio {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("OpenStudio").finish_non_exhaustive()
    }
}

impl Drop for OpenStudio {
    fn drop(&mut self) {
        self.routes.jobs.close();
    }
}
