using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Hhc.Cli.Tests;

public sealed class PlanCommandTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task A_plan_is_written_in_each_format_and_accepted_by_check_and_keep()
    {
        Outcome planned = await PlanAsync(Desk.Village, "--out", "plan.json", "--out", "plan.HTML");
        Outcome judged = await desk.HhcAsync("check", Desk.Village, "plan.json");
        Outcome kept = await PlanAsync(Desk.Village, "--keep", "plan.json", "--out", "plan.json");

        Assert.Contains("40 of 40 patients served", planned.Output);
        Assert.DoesNotContain('\e', planned.Output + planned.Error);
        Assert.Contains("<html", desk.Read("plan.HTML"));
        Assert.Contains("breaks no rule", judged.Exits(0).Output);
        Assert.Contains("0 changes", kept.Output);
        Assert.Equal(["plan.HTML", "plan.json"], desk.Files);
    }

    [Fact]
    public async Task Standard_output_holds_the_plan_alone_and_is_the_same_on_any_number_of_threads()
    {
        Outcome one = await PlanAsync(Desk.Village, "--out", "-", "--seed", "4", "--threads", "1");
        Process piped = desk.Start(
            "dotnet", Desk.Program, "plan", "-", "--iterations", "500", "--out", "-", "--seed", "4", "--threads", "3");
        Outcome three = await Desk.FinishAsync(piped, File.ReadAllText(Desk.Village));

        Assert.Equal(4, (int)one.Json["method"]!["seed"]!);
        Assert.Equal(one.Output, three.Output);
        Assert.Contains("patients served", one.Error);
    }

    [Fact]
    public async Task Keeping_a_plan_lists_what_changed()
    {
        await PlanAsync(Desk.Village, "--out", "old.json");
        desk.Write("week.json", File.ReadAllText(Desk.Village).Replace("\"p07\"", "\"new\""));

        Outcome kept = await PlanAsync("week.json", "--keep", "old.json");

        Assert.Contains("p07 [removed]: was with o", kept.Output);
        Assert.Matches(@"new .*\[added\]: o", kept.Output);
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public async Task A_signal_ends_the_search_and_its_best_plan_is_written(string signal)
    {
        // A test run in the background inherits an ignored SIGINT, which a user's terminal does not.
        Process search = desk.Start(
            "perl", "-e", "$SIG{INT} = 'DEFAULT'; exec @ARGV", "dotnet", Desk.Program,
            "plan", Desk.Village, "--time", "3600", "--threads", "1", "--out", "plan.json");
        Assert.StartsWith("Planning", await search.StandardError.ReadLineAsync());

        (await desk.RunAsync("sh", "-c", $"kill -{signal} {search.Id}")).Exits(0);

        Assert.Contains("Stopped early", (await Desk.FinishAsync(search)).Exits(0).Error);
        Assert.NotEmpty(JsonNode.Parse(desk.Read("plan.json"))!["tours"]!.AsArray());
    }

    [Fact]
    public async Task A_terminal_shows_live_progress_and_gets_its_cursor_back()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The options of script differ elsewhere.");
        desk.Variables["TERM"] = "xterm";
        string command = $"stty cols 100 rows 40; dotnet '{Desk.Program}' plan '{Desk.Village}' --iterations 500";

        string screen = (await desk.RunAsync("script", "-qec", command, "typescript")).Exits(0).Output;

        Assert.Matches(@"(?s)\e\[\?25l.*\d%.*\e\[\?25h.*patients served", screen);
    }

    [Fact]
    public async Task Names_stay_text_and_the_unassigned_are_a_result()
    {
        desk.Write("week.json", """
            {"name": "[red]north\u001b[2J", "center": {"location": {"lat": 45, "lon": 9}},
             "operators": [{"id": "[/]", "name": "O'Neil; \"Jo\"\r", "capacity": 400}],
             "patients": [
               {"id": "=1+1", "name": "<script>alert(1)</script>", "location": {"lat": 45, "lon": 9.01},
                "needs": [{"visits": 1}]},
               {"id": "p\u001b]0;x\u0007", "name": "<b>", "location": {"lat": 9, "lon": 45},
                "needs": [{"visits": 1, "skill": 3}]}]}
            """);

        Outcome planned = await PlanAsync("week.json", "--out", "plan.html", "--out", "plan.json");

        Assert.Contains(@"[red]north\u001b[2J", planned.Output);
        Assert.Contains("[/] O'Neil; \"Jo\"\\u000d", planned.Output);
        Assert.Contains("1 patient unassigned", planned.Output);
        Assert.Contains("<b> [no-skill]", planned.Output);
        Assert.Single(planned.Error.Split('\n'), line => line.Contains("probably swapped"));
        Assert.DoesNotContain(planned.Output + planned.Error, c => char.IsControl(c) && c != '\n');
        Assert.DoesNotContain("<script>alert", desk.Read("plan.html"));
        JsonNode plan = JsonNode.Parse(desk.Read("plan.json"))!;
        Assert.Equal("=1+1", (string?)plan["tours"]![0]!["stops"]![0]!["patient"]);
        Assert.Contains("probably swapped", (string?)plan["warnings"]![0]);
    }

    [Fact]
    public async Task An_empty_district_is_planned_and_reported()
    {
        desk.Write("week.json", """{"center": {"location": {"lat": 45, "lon": 9}}, "operators": [], "patients": []}""");

        Outcome planned = await PlanAsync("week.json", "--out", "-", "--out", "plan.html");

        Assert.Equal(0, (double)planned.Json["summary"]!["objective"]!);
        Assert.DoesNotContain("NaN", planned.Error);
    }

    private async Task<Outcome> PlanAsync(params string[] arguments) =>
        (await desk.HhcAsync(["plan", .. arguments, "--iterations", "500"])).Exits(0);
}
