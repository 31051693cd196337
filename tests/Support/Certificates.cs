using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace NoiseSynergy.Tests.Support;

internal static class Certificates
{
    /// <summary>With its key, in a form that Windows can serve too.</summary>
    public static X509Certificate2 SelfSigned()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, now) = (new CertificateRequest("CN=rig", key, HashAlgorithmName.SHA256), DateTimeOffset.UtcNow);
        using var made = request.CreateSelfSigned(now.AddDays(-1), now.AddDays(1));
        return X509CertificateLoader.LoadPkcs12(
            made.Export(X509ContentType.Pkcs12),
            null,
            X509KeyStorageFlags.Exportable
        );
    }
}
