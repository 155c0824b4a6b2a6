//! Asks the server to stop a statement, through a second socket.
//!
//! A pooler drops a request whose socket is closed before it has passed it on. So, like libpq, we wait until the other
//! side closes it. The driver would close it at once, and gets streams that wait instead.

use futures_util::future::{MapOk, TryFutureExt};
use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio_postgres::CancelToken;
use tokio_postgres::tls::{ChannelBinding, MakeTlsConnect, TlsConnect, TlsStream};
use tokio_postgres_rustls::MakeRustlsConnect;

/// Where a connection has gone. A host's name could lead to another server the next time.
pub enum Peer {
    Tcp(SocketAddr),
    Socket(PathBuf),
}

/// What is needed to stop the statements of one connection.
pub struct Canceller {
    pub token: CancelToken,
    pub peer: Peer,
    pub host: String,
    pub tls: MakeRustlsConnect,
}

type Outcome = Result<(), Box<dyn std::error::Error>>;

impl Canceller {
    pub async fn cancel(&mut self) -> Outcome {
        match &self.peer {
            Peer::Tcp(address) => {
                let stream = TcpStream::connect(address).await?;
                let tls = MakeTlsConnect::<WaitsForClose<TcpStream>>::make_tls_connect(&mut self.tls, &self.host)?;
                self.token.cancel_query_raw(WaitsForClose(stream), TlsWaitsForClose(tls)).await?;
            }
            #[cfg(unix)]
            Peer::Socket(path) => {
                let stream = tokio::net::UnixStream::connect(path).await?;
                self.token.cancel_query_raw(WaitsForClose(stream), tokio_postgres::NoTls).await?;
            }
            #[cfg(not(unix))]
            Peer::Socket(_) => {}
        }
        Ok(())
    }
}

/// A stream that is shut down by waiting for its end.
struct WaitsForClose<S>(S);

impl<S: AsyncRead + Unpin> AsyncRead for WaitsForClose<S> {
    fn poll_read(mut self: Pin<&mut Self>, context: &mut Context, buffer: &mut ReadBuf) -> Poll<io::Result<()>> {
        Pin::new(&mut self.0).poll_read(context, buffer)
    }
}

impl<S: AsyncRead + AsyncWrite + Unpin> AsyncWrite for WaitsForClose<S> {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.0).poll_write(context, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.0).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        let mut bytes = [0; 64];
        loop {
            let mut buffer = ReadBuf::new(&mut bytes);
            let read = ready!(self.as_mut().poll_read(context, &mut buffer));
            if read.is_err() || buffer.filled().is_empty() {
                return Poll::Ready(Ok(()));
            }
        }
    }
}

impl<S: TlsStream + Unpin> TlsStream for WaitsForClose<S> {
    fn channel_binding(&self) -> ChannelBinding {
        self.0.channel_binding()
    }
}

/// TLS has a closing message of its own, which must wait too.
struct TlsWaitsForClose<T>(T);

impl<S, T: TlsConnect<S>> TlsConnect<S> for TlsWaitsForClose<T> {
    type Stream = WaitsForClose<T::Stream>;
    type Error = T::Error;
    type Future = MapOk<T::Future, fn(T::Stream) -> Self::Stream>;

    fn connect(self, stream: S) -> Self::Future {
        self.0.connect(stream).map_ok(WaitsForClose as _)
    }
}
