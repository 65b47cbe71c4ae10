namespace Hhc.Cli;

/// <summary>What the process tells its caller. Scripts depend on these.</summary>
internal static class ExitCode
{
    /// <summary>Unassigned patients are a result, so they end here too.</summary>
    public const int Done = 0;

    public const int BrokenRules = 1;
    public const int BadInput = 2;
    public const int OutsideFailure = 3;
    public const int Defect = 70;

    /// <summary>As shells report Ctrl-C.</summary>
    public const int Stopped = 130;
}
