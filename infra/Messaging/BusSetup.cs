using Hhc.Infra.Hosting;
using MassTransit;

namespace Hhc.Infra.Messaging;

/// <summary>
/// MassTransit on RabbitMQ, or within the process. The queues and their handlers are the same on both.
/// </summary>
internal static class BusSetup
{
    public static void AddBus(this IServiceCollection services, Settings settings)
    {
        services.AddSingleton<EventBus>().AddSingleton<Consumers>().AddSingleton<RefusedLogins>();
        services.AddWorker<FailedMessages>();
        services.AddReceiveObserver(provider => provider.GetRequiredService<FailedMessages>());
        services.AddMassTransit(bus =>
        {
            bus.DisableUsageTelemetry();
            bus.ConfigureHealthCheckOptions(health => health.Name = "bus");
            if (settings.Bus is not null)
            {
                bus.UsingRabbitMq((context, rabbit) => OnRabbitMq(context, rabbit, settings));
            }
            else
            {
                bus.UsingInMemory(InProcess);
            }
        });
        services.Configure<MassTransitHostOptions>(host =>
        {
            // A service starts, and intake takes writes, while the broker is down.
            host.WaitUntilStarted = settings.Bus is null;
            host.StopTimeout = TimeSpan.FromSeconds(5);
        });
    }

    /// <summary>The exchange of an event type: <c>hhc.patient-admitted</c> for <see cref="PatientAdmitted"/>.</summary>
    public static string ExchangeOf(Type type) =>
        "hhc." + KebabCaseEndpointNameFormatter.Instance.SanitizeName(
            type.Name.Replace("`", "", StringComparison.Ordinal));

    private static void InProcess(IBusRegistrationContext context, IInMemoryBusFactoryConfigurator memory)
    {
        memory.ConfigureJsonSerializerOptions(EventJson.Mend);
        foreach (Queue queue in context.GetServices<Queue>())
        {
            memory.ReceiveEndpoint(queue.Name, endpoint =>
            {
                // Nobody could read an error queue here; intake announces again whatever stays undone.
                endpoint.DiscardFaultedMessages();
                endpoint.DiscardSkippedMessages();
                queue.Configure(endpoint, context);
            });
        }
    }

    private static void OnRabbitMq(
        IBusRegistrationContext context, IRabbitMqBusFactoryConfigurator rabbit, Settings settings)
    {
        rabbit.Host(BrokerConnection.Of(settings));
        rabbit.ReconnectPromptly(context.GetRequiredService<RefusedLogins>());
        rabbit.ConfigureJsonSerializerOptions(EventJson.Mend);
        rabbit.MessageTopology.SetEntityNameFormatter(new ExchangeNames());
        rabbit.Publish<DistrictEvent>(topology => topology.Exclude = true);
        rabbit.Publish<Edit>(topology => topology.Exclude = true);

        // MassTransit takes a type that is not public for a passing one, whose exchange need not last.
        foreach (Type type in typeof(DistrictEvent).Assembly.GetTypes()
            .Where(type => !type.IsVisible && type.IsSubclassOf(typeof(DistrictEvent))))
        {
            rabbit.Publish(type, topology => (topology.Durable, topology.AutoDelete) = (true, false));
        }

        rabbit.Publish<DistrictTroubled>(topology => topology.BindQueue(
            ExchangeOf(typeof(DistrictTroubled)), Queues.Troubles));
        foreach (Queue queue in context.GetServices<Queue>())
        {
            rabbit.ReceiveEndpoint(queue.Name, endpoint =>
            {
                endpoint.SetQuorumQueue();
                queue.Configure(endpoint, context);
            });
        }
    }

    private sealed class ExchangeNames : IEntityNameFormatter
    {
        public string FormatEntityName<T>() => ExchangeOf(typeof(T));
    }
}
