using System.Text.RegularExpressions;

namespace Hhc.Cli.Tests;

public sealed partial class CheckAndGenerateTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task The_manuals_hand_made_plan_is_lawful_until_it_is_spoilt()
    {
        string plan = Desk.CodeIn("formats.md", "json", skip: 1);
        desk.Write("week.json", Desk.CodeIn("formats.md", "json"));
        desk.Write("good.json", plan);
        desk.Write("bad.json", plan.Replace("09:15", "11:15").Replace("Mon", "Tue"));

        (await desk.HhcAsync("check", "week.json", "good.json")).Exits(0);
        Outcome read = (await desk.HhcAsync("check", "week.json", "bad.json")).Exits(1);
        Outcome parsed = (await desk.HhcAsync("check", "week.json", "bad.json", "--json")).Exits(1);

        Assert.Contains("2 broken rules", read.Output);
        Assert.Contains("working-day: Operator \"o1\" on Tue", read.Output);
        Assert.False((bool)parsed.Json["lawful"]!);
        Assert.Equal(
            ["working-day", "window"], parsed.Json["brokenRules"]!.AsArray().Select(rule => (string?)rule!["rule"]));
    }

    [Fact]
    public async Task Each_example_is_what_its_stated_command_makes()
    {
        string examples = Path.Combine(Desk.Checkout, "examples");
        MatchCollection rows = ExampleRow().Matches(File.ReadAllText(Path.Combine(examples, "README.md")));

        Assert.NotEmpty(rows);
        foreach (Match row in rows)
        {
            Outcome made = (await desk.HhcAsync(row.Groups[2].Value.Split(' '))).Exits(0);
            Assert.Equal(File.ReadAllText(Path.Combine(examples, row.Groups[1].Value)), made.Output);
        }
    }

    [Fact]
    public async Task Generate_follows_its_options()
    {
        string[] options = ["generate", "--patients", "9", "--operators", "4", "--days", "2", "--center", "-33.9,18.6"];

        Outcome first = (await desk.HhcAsync(options)).Exits(0);
        (await desk.HhcAsync([.. options, "--seed", "2", "--out", "week.json"])).Exits(0);

        Assert.Equal(
            [9, 4, 2], new[] { "patients", "operators", "days" }.Select(key => first.Json[key]!.AsArray().Count));
        Assert.Equal(-33.9, (double)first.Json["patients"]![0]!["location"]!["lat"]!, tolerance: 0.2);
        Assert.NotEqual(first.Output, desk.Read("week.json"));
    }

    [GeneratedRegex(@"\| `(\w+\.json)` \|.*\| `hhc (generate[^`]*)`")]
    private static partial Regex ExampleRow();
}
