using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace NoiseSynergy.Server;

/// <summary>
/// Decides who may talk to the server. Without a token that is anyone on this computer, but not a web site open in its
/// browser: one could reach loopback by a name of its own (so the Host is checked) or by a request of its own (so the
/// Origin is).
/// </summary>
internal sealed class Access(string? token)
{
    public const int ShortestToken = 16;

    private const string Cookie = "noisesynergy";
    private const string LoginPage = """
        <!doctype html><html lang="en"><meta name="color-scheme" content="light dark"><title>NoiseSynergy</title>
        <body style="font: 18px system-ui; max-width: 30em; margin: 20vh auto"><h1>NoiseSynergy</h1>
        <form method="post" action="/login"><p>This server needs the token that it was started with.</p>
        <input type="password" name="token" aria-label="Token" autofocus required> <button>Open</button></form></body></html>
        """;

    public async Task CheckAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        var foreign =
            (
                request.Headers.Origin is [var origin, ..]
                && !string.Equals(origin, $"{request.Scheme}://{request.Host}", StringComparison.OrdinalIgnoreCase)
            ) || (request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site", ..] && request.Path != "/");
        if (foreign || (token is null && !IsLoopback(request.Host.Host)))
        {
            await RefuseAsync(
                context,
                StatusCodes.Status403Forbidden,
                foreign
                    ? "Other web sites may not use this server."
                    : "Use 127.0.0.1 or localhost in the address, or start the server with a token."
            );
        }
        else if (
            token is null
            || Matches(request.Headers.Authorization, "Bearer " + token)
            || Matches(request.Cookies[Cookie], Digest(token))
        )
        {
            await next(context);
        }
        else if (
            request is { Method: "POST", Path.Value: "/login", HasFormContentType: true, ContentLength: < 4096 }
            && Matches((await request.ReadFormAsync())["token"], token)
        )
        {
            context.Response.Cookies.Append(
                Cookie,
                Digest(token),
                new()
                {
                    HttpOnly = true,
                    SameSite = SameSiteMode.Strict,
                    Secure = request.IsHttps,
                }
            );
            context.Response.Redirect("/");
        }
        else if (request.Path.Value is "/" or "/login")
        {
            await Results
                .Content(LoginPage, "text/html", statusCode: StatusCodes.Status401Unauthorized)
                .ExecuteAsync(context);
        }
        else
        {
            await RefuseAsync(
                context,
                StatusCodes.Status401Unauthorized,
                "The token is missing or wrong. "
                    + "Give the server's with --token, or as the metadata 'authorization: Bearer TOKEN'."
            );
        }
    }

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private static string Digest(string text) => Convert.ToHexString(Hash(Cookie + text));

    private static bool Matches(string? given, string expected) =>
        given is not null && CryptographicOperations.FixedTimeEquals(Hash(given), Hash(expected));

    // A gRPC client shows the message only if it comes as a gRPC status.
    private static Task RefuseAsync(HttpContext context, int status, string message)
    {
        if (context.Request.ContentType?.StartsWith("application/grpc", StringComparison.Ordinal) != true)
        {
            return Results.Text(message, statusCode: status).ExecuteAsync(context);
        }

        context.Response.ContentType = context.Request.ContentType;
        context.Response.Headers.GrpcStatus = status == StatusCodes.Status401Unauthorized ? "16" : "7";
        context.Response.Headers.GrpcMessage = message;
        return Task.CompletedTask;
    }
}
