using System.CommandLine;
using Hhc.Infra.Messaging;

namespace Hhc.Cli.Serve;

/// <summary><c>hhc failed</c>.</summary>
internal sealed class FailedCommand : Command
{
    private readonly Argument<string> action = new("action")
    {
        Description = "list counts the messages, replay hands them to their service again, and drop deletes them.",
        DefaultValueFactory = _ => "list",
    };

    private readonly Option<string> district = new("--district")
    {
        HelpName = "ID",
        Description = "Only this district's messages.",
    };

    public FailedCommand()
        : base("failed", "List, replay or drop the messages that the services gave up on, on the broker of HHC_BUS.")
    {
        Add(action.AcceptOnlyFromAmong("list", "replay", "drop"));
        Add(district);
        SetAction((parsed, cancel) => SetAside.RunAsync(parsed.GetValue(action)!, parsed.GetValue(district), cancel));
    }
}
