namespace Hhc.Infra.Messaging;

/// <summary>The names of the queues on the broker.</summary>
internal static class Queues
{
    public const string Intake = "hhc-intake";
    public const string Estimator = "hhc-estimator";
    public const string Assigner = "hhc-assigner";
    public const string Questions = "hhc-assigner-questions";
    public const string Router = "hhc-router";

    /// <summary>Holds the last seconds' reports of trouble, for <c>hhc failed</c>. Nobody consumes it.</summary>
    public const string Troubles = "hhc-troubles";

    /// <summary>The queue of an event that is repeated until it is answered; null for one that is sent once.</summary>
    public static string? OfReminder(DistrictEvent message) => message switch
    {
        PlanAwaited => Assigner,
        EditsRequested or HistoryRequested => Intake,
        DistrictDescribed or DistrictRevised => Estimator,
        PurgeRequested request => $"hhc-{request.Service}",
        _ => null,
    };
}
