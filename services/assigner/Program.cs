namespace Hhc.Services.Assigner;

internal static class Program
{
    private static Task<int> Main(string[] args) => ServiceHost.RunAsync([new AssignerService()], args);
}
