using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography.X509Certificates;
using NoiseSynergy.Benchmarks;

namespace NoiseSynergy.Tests.Server;

public sealed class AccessTests
{
    private const string Token = "correct-horse-battery";

    [Theory]
    [InlineData("Host", "rebound.example:7352", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "http://other.example", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "null", HttpStatusCode.Forbidden)]
    [InlineData("Sec-Fetch-Site", "cross-site", HttpStatusCode.Forbidden)]
    [InlineData("Host", "localhost:7352", HttpStatusCode.OK)]
    public async Task Other_web_sites_cannot_drive_a_loopback_server(
        string header,
        string value,
        HttpStatusCode expected
    )
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = rig.Server.PageAddress,
            DefaultRequestHeaders = { { header, value } },
        };
        using var finish = new ByteArrayContent([0, 0, 0, 0, 5, 10, 3, .. "run"u8])
        {
            Headers = { ContentType = new("application/grpc-web") },
        };

        var note = await http.PostAsJsonAsync("internal/change?experiment=run", new { action = "note", text = "hello" })
            .Soon();
        await http.PostAsync("noisesynergy.v1.ExperimentService/FinishExperiment", finish).Soon();

        var update = await rig.LatestAsync();
        Assert.Equal(
            (expected, expected == HttpStatusCode.OK, expected == HttpStatusCode.OK),
            (note.StatusCode, update.Notes.Count == 1, update.Finished)
        );
    }

    [Fact]
    public async Task Another_address_needs_a_strong_token()
    {
        using var data = new Scratch();

        await Tool.RefusesAsync("needs a token", "serve", "--listen", "0.0.0.0", "--data", data.Folder);
        await Tool.RefusesAsync("too weak", "serve", "--token", "1234", "--data", data.Folder);
    }

    [Fact]
    [Category(Needs.Browser)]
    public async Task With_a_token_both_gRPC_and_the_page_ask_for_it()
    {
        await using var rig = await Rig.StartAsync(settings => settings with { Token = Token });
        string[] simulate = ["simulate", "--repeats", "3", "--duration", "1s", "--speed", "max", "--to", rig.Address];

        await Tool.RefusesAsync("token is missing or wrong", simulate);
        await Tool.RefusesAsync("token is missing or wrong", [.. simulate, "--token", Token + "x"]);
        Assert.Equal(0, (await Tool.RunAsync([.. simulate, "--token", Token])).ExitCode);

        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);
        Assert.Equal(
            401,
            await browser.Page.EvaluateAsync<int>("fetch('internal/experiments').then(response => response.status)")
        );
        foreach (var typed in new[] { "a wrong one", Token })
        {
            await browser.Page.FillAsync("[name=token]", typed);
            await browser.Page.ClickAsync("form[action='/login'] button");
        }

        await browser.ShowsAsync("#repeats", "3");
    }

    [Fact]
    public async Task TLS_works_with_a_certificate_that_the_client_is_told_to_trust()
    {
        using var scratch = new Scratch();
        using var certificate = Certificates.SelfSigned();
        using var key = certificate.GetECDsaPrivateKey()!;
        var pem = scratch.Write("rig.pem", certificate.ExportCertificatePem());
        using var server = await ServerProcess.StartAsync(
            scratch["data"],
            "--certificate",
            pem,
            "--certificate-key",
            scratch.Write("key.pem", key.ExportPkcs8PrivateKeyPem())
        );
        string[] simulate =
        [
            "simulate",
            "--repeats",
            "3",
            "--duration",
            "1s",
            "--speed",
            "max",
            "--json",
            "--to",
            server.Address.OriginalString,
        ];

        await Tool.RefusesAsync("--trust", simulate);

        Assert.Equal(
            ("https", 3),
            (server.Address.Scheme, (await Tool.RunAsync([.. simulate, "--trust", pem])).Estimate.Number("repeats"))
        );
    }
}
