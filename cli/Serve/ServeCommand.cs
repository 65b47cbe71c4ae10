using System.CommandLine;

namespace Hhc.Cli.Serve;

/// <summary><c>hhc serve</c>. It names no type of the services, so that other commands never load them.</summary>
internal sealed class ServeCommand : Command
{
    private readonly Option<string> urls = new("--urls")
    {
        HelpName = "URLS",
        Description = "Where HTTP listens, with ; between several (default http://127.0.0.1:8080).",
    };

    private readonly Option<string[]> only = new("--only")
    {
        Description = "Run this service alone, on the broker that HHC_BUS names. May be repeated.",
    };

    private readonly Option<bool> demo = new("--demo")
    {
        Description = "Also load a synthetic district with a morning under way, whose carers check in.",
    };

    public ServeCommand()
        : base("serve", "Run the services: an HTTP API that replans as patients arrive.")
    {
        only.AcceptOnlyFromAmong("intake", "estimator", "assigner", "router");
        Add(urls);
        Add(only);
        Add(demo);
        SetAction((parsed, cancel) =>
            Server.RunAsync(parsed.GetValue(only) ?? [], parsed.GetValue(urls), parsed.GetValue(demo), cancel));
    }
}
