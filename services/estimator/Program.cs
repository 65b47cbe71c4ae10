namespace Hhc.Services.Estimator;

internal static class Program
{
    private static Task<int> Main(string[] args) => ServiceHost.RunAsync([new EstimatorService()], args);
}
