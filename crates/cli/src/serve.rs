//! `serve`: the built site, for this computer only.

use std::{
    env, fs,
    io::Cursor,
    net::Ipv4Addr,
    path::{Component, Path, PathBuf},
    thread,
};

use anyhow::{Context, Result, anyhow, ensure};
use tiny_http::{Header, Response, Server};

const INDEX: &str = "index.html";

#[derive(clap::Args)]
pub(crate) struct Serve {
    /// The port; 0 takes any free one. The browser keeps each port's recordings apart
    #[arg(long, value_name = "N", default_value_t = 8080)]
    port: u16,
    /// The built site [default: `site` beside this program, else `dist` in this folder]
    #[arg(long, value_name = "FOLDER")]
    site: Option<PathBuf>,
}

impl Serve {
    pub(crate) fn run(self) -> Result<()> {
        let beside = env::current_exe()
            .ok()
            .map(|program| program.with_file_name("site"));
        let site = self
            .site
            .or(beside.filter(|site| site.is_dir()))
            .unwrap_or_else(|| "dist".into());
        ensure!(
            site.join(INDEX).is_file(),
            "{} holds no built site; keep this program beside the `site` folder of its tarball, \
             run scripts/serve in a checkout, or pass --site",
            site.display()
        );
        let server = Server::http((Ipv4Addr::LOCALHOST, self.port))
            .map_err(|error| anyhow!(error))
            .with_context(|| {
                format!("cannot use port {}; choose another with --port", self.port)
            })?;
        println!("http://{}/", server.server_addr());
        eprintln!("Open that address in Chrome or Edge. Ctrl-C stops the server.");
        for request in server.incoming_requests() {
            let response = file(&site, request.url())
                .unwrap_or_else(|| Response::from_string("Not found").with_status_code(404));
            // A tab that is slow to read, or has gone away, must not hold up the others.
            thread::spawn(|| request.respond(response));
        }
        Ok(())
    }
}

fn file(site: &Path, url: &str) -> Option<Response<Cursor<Vec<u8>>>> {
    let name = url.split('?').next()?.strip_prefix('/')?;
    let name = Path::new(if name.is_empty() { INDEX } else { name });
    if !name
        .components()
        .all(|part| matches!(part, Component::Normal(_)))
    {
        return None;
    }
    let content_type = match name.extension().and_then(|extension| extension.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("json") => "application/json",
        Some("svg") => "image/svg+xml",
        Some("txt") => "text/plain; charset=utf-8",
        Some("wasm") => "application/wasm",
        _ => "application/octet-stream",
    };
    let response = Response::from_data(fs::read(site.join(name)).ok()?)
        .with_header(Header::from_bytes("Content-Type", content_type).ok()?)
        // File names carry no hash, so a cached page could meet a newer worker.
        .with_header(Header::from_bytes("Cache-Control", "no-cache").ok()?);
    Some(response)
}
