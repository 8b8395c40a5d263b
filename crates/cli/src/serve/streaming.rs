//! A response that is written while it is sent.

use super::failure::Failure;
use super::reader::{Reader, Visitor};
use super::tickets::Withdrawal;
use axum::body::{Body, Bytes};
use axum::http::StatusCode;
use futures_util::StreamExt;
use std::io::{self, ErrorKind, Write};
use std::time::Duration;
use tokio::runtime::Handle;
use tokio::sync::mpsc;

/// A client that takes nothing for so long must not keep the log from being pruned.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Download {
    sender: mpsc::Sender<Result<Bytes, Failure>>,
    withdrawal: Withdrawal,
    runtime: Handle,
}

impl Download {
    /// Sends the headers. A failure after this breaks the connection, so that no part passes for the file.
    pub fn begin(&mut self) -> anyhow::Result<()> {
        Ok(self.write(b"").map(drop)?)
    }

    pub fn is_wanted(&self) -> bool {
        !self.sender.is_closed() && !self.withdrawal.has_come()
    }
}

impl Write for Download {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let sending =
            async { self.sender.send_timeout(Ok(Bytes::copy_from_slice(bytes)), PATIENCE).await };
        let is_sent = self.is_wanted() && self.runtime.block_on(sending).is_ok();
        is_sent.then_some(bytes.len()).ok_or(ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Visitor {
    /// Without a time limit.
    pub async fn stream(
        self,
        work: impl FnOnce(&Reader, &mut Download) -> Result<(), Failure> + Send + 'static,
    ) -> Result<Body, Failure> {
        let busy = Failure::new(
            StatusCode::SERVICE_UNAVAILABLE,
            "too many downloads are running: try again",
        );
        let turn = self.app.downloads.clone().try_acquire_owned().map_err(|_| busy)?;
        let (sender, mut receiver) = mpsc::channel(4);
        let withdrawal = self.withdrawal.clone();
        let mut download = Download {
            sender: sender.clone(),
            withdrawal: withdrawal.clone(),
            runtime: Handle::current(),
        };
        let task = tokio::spawn(async move {
            let (_turn, outcome) =
                (turn, self.read_unhurried(move |reader| work(reader, &mut download)).await);
            if let Err(failure) = outcome {
                let _ = sender.send(Err(failure)).await;
            }
        });
        // Ending the task cancels its query.
        let task = AbortOnDrop(task.abort_handle());
        let first = receiver.recv().await.transpose()?;
        let rest = futures_util::stream::poll_fn(move |context| {
            let _alive = &task;
            receiver.poll_recv(context)
        });
        let chunks = futures_util::stream::iter(first.map(Ok)).chain(rest);
        let broken = || io::Error::from(ErrorKind::ConnectionAborted);
        Ok(Body::from_stream(
            chunks
                .map(move |chunk| chunk.ok().filter(|_| !withdrawal.has_come()).ok_or_else(broken)),
        ))
    }
}

struct AbortOnDrop(tokio::task::AbortHandle);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}
