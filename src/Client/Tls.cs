using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace NoiseSynergy.Client;

/// <summary>Which certificate a client accepts, and whether a connection failed over a mistake with TLS.</summary>
internal sealed class Tls(Uri address, byte[]? trusted)
{
    /// <summary>The name that messages give to the setting.</summary>
    public const string TrustSetting = nameof(ClientOptions) + "." + nameof(ClientOptions.TrustedCertificate);

    /// <summary>A server that has not shaken hands by then counts as away. It allows for a few lost packets.</summary>
    public static readonly TimeSpan ConnectTime = TimeSpan.FromSeconds(5);

    private enum Greeting
    {
        None,
        NotTls,
        AcceptedCertificate,
        RejectedCertificate,
    }

    /// <summary>If not, the system's own check is all there is to it.</summary>
    public bool HasOwnCertificate => trusted is not null;

    public bool Accepts(X509Certificate? certificate, SslPolicyErrors errors) =>
        trusted is null ? errors == SslPolicyErrors.None : certificate?.GetRawCertData().SequenceEqual(trusted) == true;

    /// <summary>
    /// The cause of a failure and its fix, or null if the server may just be away. The failure alone cannot tell: a TLS
    /// server hangs up on plain HTTP just as one that restarts does. So the server is asked for a handshake.
    /// </summary>
    public async Task<string?> FindMistakeAsync(Exception failure, CancellationToken cancellation)
    {
        if (Find<SocketException>(failure) is { } socket && !WasConnected(socket))
        {
            return null;
        }

        var greeting = await ShakeHandsAsync(cancellation).ConfigureAwait(false);
        var server = address.Authority;
        if (address.Scheme != Uri.UriSchemeHttps)
        {
            return greeting is Greeting.AcceptedCertificate or Greeting.RejectedCertificate
                ? $"The server at {server} speaks only TLS. Use https://{server} as its address."
                : null;
        }

        return greeting switch
        {
            Greeting.NotTls => $"The server at {server} does not speak TLS, or no version that this computer allows. "
                + $"If it has no certificate, use http://{server} as its address.",
            Greeting.RejectedCertificate when !HasOwnCertificate => $"The certificate of {server} is not trusted. "
                + $"If it is self-signed, give it with {TrustSetting}; if not, check its name and dates.",
            Greeting.RejectedCertificate => $"The certificate of {server} is not the one given with {TrustSetting}. "
                + "Give the one that the server was started with.",
            Greeting.AcceptedCertificate when Find<AuthenticationException>(failure) is not null =>
                $"The TLS handshake with {server} failed, though its certificate is trusted. "
                    + "Check the port: gRPC and gRPC-Web each have their own.",
            _ => null,
        };
    }

    private static bool WasConnected(SocketException error) =>
        error.SocketErrorCode is SocketError.ConnectionReset or SocketError.ConnectionAborted or SocketError.Shutdown;

    private static T? Find<T>(Exception? error)
        where T : Exception => error is null ? null : error as T ?? Find<T>(error.InnerException);

    private async Task<Greeting> ShakeHandsAsync(CancellationToken cancellation)
    {
        var greeting = Greeting.None;
        bool Inspect(object sender, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
        {
            var accepted = Accepts(certificate, errors);
            greeting = accepted ? Greeting.AcceptedCertificate : Greeting.RejectedCertificate;
            return accepted;
        }

        // These calls take no token in netstandard2.0, so closing the socket is what ends them.
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var closing = limit.Token.Register(socket.Dispose);
        limit.CancelAfter(ConnectTime);
        try
        {
            await Task
                .Factory.FromAsync(socket.BeginConnect, socket.EndConnect, address.IdnHost, address.Port, null)
                .ConfigureAwait(false);
            using var stream = new SslStream(new NetworkStream(socket), leaveInnerStreamOpen: false, Inspect);
            await AuthenticateAsync(stream).ConfigureAwait(false);
        }
        catch (AuthenticationException) when (greeting == Greeting.None)
        {
            return Greeting.NotTls;
        }
        catch (Exception error)
            when (error is AuthenticationException or IOException or SocketException or ObjectDisposedException)
        {
            // The handshake ended early. Whatever the server showed until then stands.
        }

        return greeting;
    }

#if NET
    // The gRPC port logs an error for each client that does not offer HTTP/2.
    private Task AuthenticateAsync(SslStream stream)
    {
        List<SslApplicationProtocol> offered = [SslApplicationProtocol.Http2, SslApplicationProtocol.Http11];
        SslClientAuthenticationOptions options = new() { TargetHost = address.IdnHost, ApplicationProtocols = offered };
        return stream.AuthenticateAsClientAsync(options);
    }
#else
    private Task AuthenticateAsync(SslStream stream) => stream.AuthenticateAsClientAsync(address.IdnHost);
#endif
}
