namespace Hhc.Services.Router;

internal static class Program
{
    private static Task<int> Main(string[] args) => ServiceHost.RunAsync([new RouterService()], args);
}
