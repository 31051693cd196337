using System.CommandLine;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Options;

/// <summary>Tokens and certificates, as servers and clients are given them.</summary>
internal static class Credentials
{
    public static Option<string> TokenOption() =>
        new("--token")
        {
            Description = "The server's secret. Prefer NOISESYNERGY_TOKEN, which other users cannot see.",
        };

    public static string? Token(ParseResult given, Option<string> option) =>
        given.GetValue(option)
        ?? (Environment.GetEnvironmentVariable("NOISESYNERGY_TOKEN") is [_, ..] token ? token : null);

    public static X509Certificate2 ServerCertificate(string path, string? keyPath) =>
        Load(path, "--certificate", () => ReadWithKey(path, keyPath));

    public static X509Certificate2 TrustedCertificate(string path) =>
        Load(path, "--trust", () => X509CertificateLoader.LoadCertificateFromFile(path));

    private static X509Certificate2 ReadWithKey(string path, string? keyPath)
    {
        var password = Environment.GetEnvironmentVariable("NOISESYNERGY_CERTIFICATE_PASSWORD");
        if (!File.ReadAllText(path).Contains("-----BEGIN", StringComparison.Ordinal))
        {
            return X509CertificateLoader.LoadPkcs12FromFile(path, password);
        }

        // Windows cannot serve TLS with a key that was read from PEM until it has been through PKCS #12.
        using var pem = password is null
            ? X509Certificate2.CreateFromPemFile(path, keyPath)
            : X509Certificate2.CreateFromEncryptedPemFile(path, password, keyPath);
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
    }

    private static X509Certificate2 Load(string path, string option, Func<X509Certificate2> load)
    {
        try
        {
            return load();
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw Refuse.Invalid(
                $"{option} is '{path}', which cannot be read: {error.Message.TrimEnd('.')}. "
                    + $"Check the file, its key and its password."
            );
        }
    }
}
