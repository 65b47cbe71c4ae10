namespace Hhc.Services.Intake;

internal static class Program
{
    private static Task<int> Main(string[] args) => ServiceHost.RunAsync([new IntakeService()], args);
}
