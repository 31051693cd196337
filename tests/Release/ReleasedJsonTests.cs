using System.Text.Json.Nodes;

namespace NoiseSynergy.Tests.Release;

public sealed class ReleasedJsonTests
{
    [Theory]
    [InlineData("{'a':1}", "{'a':1,'answer':2}", true)]
    [InlineData("{'verdict':'A'}", "{'verdict':'B'}", true)]
    [InlineData("{'warnings':[{'code':'a'}]}", "{'warnings':[{'code':'b'},{'code':'a'}]}", true)]
    [InlineData("{'warnings':[{'code':'a'}]}", "{'warnings':[{'code':'b'}]}", false)]
    [InlineData("{'verdict':'A'}", "{}", false)]
    [InlineData("{'verdict':'A'}", "{'verdict':1}", false)]
    [InlineData("{'a':null}", "{}", false)]
    [InlineData("{'a':'1'}", "{'a':1}", false)]
    [InlineData("{'a':[1]}", "{'a':[1,2]}", false)]
    [InlineData("{'a':[{'b':0.5}]}", "{'a':[{'b':0.50000001}]}", false)]
    [InlineData("{'chain':{'value':0.5}}", "{'chain':{'value':0.5002}}", false)]
    public void Only_additions_and_new_judgements_pass_the_comparison(string released, string current, bool passes)
    {
        static JsonNode? Parse(string json) => JsonNode.Parse(json.Replace('\'', '"'));

        Assert.Equal(passes, !ReleasedJson.Differences(Parse(released), Parse(current)).Any());
    }
}
