using System.Net;
using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace NoiseSynergy.Server;

/// <summary>
/// Decides who may talk to the server. Without a token that is anyone on this computer, but not a web site open in its
/// browser: one could reach loopback by a name of its own (so the Host is checked) or by a request of its own (so the
/// Origin is).
/// </summary>
internal sealed class Access(string? token)
{
    /// <summary>Too long to guess over a network, even if it is only letters.</summary>
    public const int ShortestToken = 16;

    // Room for any sensible token. A stranger cannot make the server read more.
    private const int LargestLoginForm = 4096;
    private const string Cookie = "noisesynergy";
    private const string LoginPage = """
        <!doctype html><html lang="en"><meta name="color-scheme" content="light dark"><title>NoiseSynergy</title>
        <body style="font: 18px system-ui; max-width: 30em; margin: 20vh auto"><h1>NoiseSynergy</h1>
        <form method="post" action="/login"><p>This server needs the token that it was started with.</p>
        <input type="password" name="token" aria-label="Token" autofocus required>
        <button>Open</button></form></body></html>
        """;

    public async Task CheckAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (!HasReadableHost(request))
        {
            await RefuseAsync(context, StatusCodes.Status400BadRequest, "The Host header is not a host's name.");
        }
        else if (IsFromAnotherSite(request))
        {
            await RefuseAsync(context, StatusCodes.Status403Forbidden, "Other web sites may not use this server.");
        }
        else if (token is null && !IsLoopback(request.Host.Host))
        {
            await RefuseAsync(
                context,
                StatusCodes.Status403Forbidden,
                "Use 127.0.0.1 or localhost in the address, or start the server with a token."
            );
        }
        else if (token is null || Carries(request, token))
        {
            await next(context);
        }
        else if (IsLogin(request) && Matches(await TypedTokenAsync(request), token))
        {
            var options = new CookieOptions
            {
                HttpOnly = true,
                SameSite = SameSiteMode.Strict,
                Secure = request.IsHttps,
            };
            context.Response.Cookies.Append(Cookie, Digest(token), options);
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

    private static bool HasReadableHost(HttpRequest request)
    {
        try
        {
            _ = request.Host.ToString();
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    // A form that cannot be read holds no token, so it gets the login page again.
    private static async Task<string?> TypedTokenAsync(HttpRequest request)
    {
        try
        {
            return (await request.ReadFormAsync())["token"];
        }
        catch (Exception error)
            when (error is InvalidDataException or IOException or NotSupportedException or InvalidOperationException)
        {
            return null;
        }
    }

    private static bool IsFromAnotherSite(HttpRequest request)
    {
        var own = $"{request.Scheme}://{request.Host}";
        var otherOrigin =
            request.Headers.Origin is [var origin, ..] && !own.Equals(origin, StringComparison.OrdinalIgnoreCase);
        var otherSite = request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site", ..];

        // Another site may link to the page itself.
        return otherOrigin || (otherSite && request.Path != "/");
    }

    private static bool Carries(HttpRequest request, string token) =>
        Matches(request.Headers.Authorization, "Bearer " + token) || Matches(request.Cookies[Cookie], Digest(token));

    private static bool IsLogin(HttpRequest request) =>
        request
            is { Method: "POST", Path.Value: "/login", HasFormContentType: true, ContentLength: < LargestLoginForm };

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
        var code =
            status == StatusCodes.Status401Unauthorized ? StatusCode.Unauthenticated : StatusCode.PermissionDenied;
        context.Response.Headers.GrpcStatus = code.ToString("D");
        context.Response.Headers.GrpcMessage = message;
        return Task.CompletedTask;
    }
}
