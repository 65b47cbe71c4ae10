using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using Hhc.Infra.Messaging;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Hhc.Services.Tests.Faults.Run;

/// <summary>
/// Mistreats a share of the events within <c>hhc serve</c>, where no queue can be reached from outside. The runtime's
/// startup hook loads it into the unchanged executable, and it steps between the services and their bus.
/// </summary>
[SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
internal class BusMeddler : DispatchProxy
{
    /// <summary>Begins the line that is printed for each mistreated event.</summary>
    public const string Mark = "Meddled: ";

    private const string SeedSetting = "HHC_TEST_MISCHIEF";
    private const double Share = 0.06;

    private IBus bus = null!;
    private Mischief mischief = null!;

    public static void AddTo(Dictionary<string, string> settings, int seed)
    {
        settings["DOTNET_STARTUP_HOOKS"] = typeof(BusMeddler).Assembly.Location;
        settings[SeedSetting] = seed.ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>A host tells its diagnostic listeners before it is built, and lets them add services.</summary>
    public static void AwaitHost() => DiagnosticListener.AllListeners.Subscribe(new Observer<DiagnosticListener>(
        source => source.Subscribe(
            new Observer<KeyValuePair<string, object?>>(news => (news.Value as IHostBuilder)?.ConfigureServices(Wrap)),
            name => name == "HostBuilding")));

    protected override object? Invoke(MethodInfo? targetMethod, object?[]? args)
    {
        if (targetMethod!.Name != nameof(IBus.Publish) || !mischief.Strikes(Share))
        {
            return targetMethod.Invoke(bus, BindingFlags.DoNotWrapExceptions, null, args, null);
        }

        args![^1] = CancellationToken.None;
        mischief.Mistreat(() => (Task)targetMethod.Invoke(bus, args)!);
        return Task.CompletedTask;
    }

    private static void Wrap(IServiceCollection services) => services.AddSingleton(provider =>
    {
        IBus proxy = Create<IBus, BusMeddler>();
        int seed = int.Parse(Environment.GetEnvironmentVariable(SeedSetting)!, CultureInfo.InvariantCulture);
        ((BusMeddler)proxy).bus = provider.GetRequiredService<IBus>();
        ((BusMeddler)proxy).mischief = new Mischief(seed, fate => Console.WriteLine($"{Mark}{fate}"));
        return ActivatorUtilities.CreateInstance<EventBus>(provider, proxy);
    });

    private sealed class Observer<T>(Action<T> hear) : IObserver<T>
    {
        public void OnNext(T value) => hear(value);

        public void OnError(Exception error)
        {
        }

        public void OnCompleted()
        {
        }
    }
}
