using System.Net;
using System.Text;

namespace NoiseSynergy.Tests.Server;

public sealed class MalformedRequestTests
{
    private const string Token = "correct-horse-battery";
    private const string Form = "application/x-www-form-urlencoded";

    [Fact]
    public async Task A_login_that_cannot_be_read_gets_the_login_page()
    {
        await using var rig = await Rig.StartAsync(settings => settings with { Token = Token });
        (string Type, string Body)[] forms =
        [
            ("multipart/form-data", "token=x"),
            ("multipart/form-data; boundary=b", "--b\r\ncut short"),
            ("multipart/form-data; boundary=b", "--b\r\nX: y\r\n\r\nx\r\n--b--"),
            (Form + "; charset=utf-7", "token=x"),
            (Form, "token=%00"),
            (Form, new string('k', 3000) + "=x"),
            (Form, string.Concat(Enumerable.Repeat("a=&", 1100))),
        ];

        foreach (var (type, body) in forms)
        {
            var (status, page) = await PostAsync(rig, "login", type, body);
            Assert.Equal((type, body, HttpStatusCode.Unauthorized), (type, body, status));
            Assert.Contains("name=\"token\"", page, StringComparison.Ordinal);
        }

        Assert.Equal(HttpStatusCode.BadRequest, (await PostAsync(rig, "login", Form, "token=x", "xn--a")).Status);
        Assert.Equal(HttpStatusCode.Redirect, (await PostAsync(rig, "login", Form, "token=" + Token)).Status);
    }

    [Fact]
    public async Task A_change_that_cannot_be_read_is_a_bad_request()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        (string Type, string Body)[] changes =
        [
            ("application/json", "{"),
            ("application/json", "null"),
            ("application/json", "{}"),
            ("application/json", """{"action":"note","text":null}"""),
            ("application/json", """{"action":"excludeUnits","units":[null]}"""),
            ("application/json; charset=nonsense", "{}"),
            ("text/plain", """{"action":"finish"}"""),
        ];

        foreach (var (type, body) in changes)
        {
            var (status, _) = await PostAsync(rig, "internal/change?experiment=run", type, body);
            Assert.Equal((type, body, HttpStatusCode.BadRequest), (type, body, status));
        }
    }

    private static async Task<(HttpStatusCode Status, string Body)> PostAsync(
        Rig rig,
        string path,
        string type,
        string body,
        string? host = null
    )
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });
        http.DefaultRequestHeaders.TryAddWithoutValidation("Host", host ?? rig.Server.PageAddress.Authority);
        using var content = new ByteArrayContent(Encoding.UTF8.GetBytes(body));
        content.Headers.TryAddWithoutValidation("Content-Type", type);
        using var response = await http.PostAsync(new Uri(rig.Server.PageAddress, path), content).Soon();
        return (response.StatusCode, await response.Content.ReadAsStringAsync().Soon());
    }
}
