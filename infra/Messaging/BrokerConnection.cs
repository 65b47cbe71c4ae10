using System.Runtime.CompilerServices;
using Hhc.Infra.Hosting;
using MassTransit;
using MassTransit.RabbitMqTransport;
using MassTransit.RabbitMqTransport.Configuration;

namespace Hhc.Infra.Messaging;

/// <summary>How the broker is reached, by the services and by the command line alike.</summary>
internal static class BrokerConnection
{
    /// <summary>Takes settings that name a broker.</summary>
    public static RabbitMqHostSettings Of(Settings settings)
    {
        Uri broker = settings.Bus!;
        var host = new RabbitMqHostConfigurator(broker);
        host.Heartbeat(TimeSpan.FromSeconds(10));
        host.RequestedConnectionTimeout(TimeSpan.FromSeconds(10));
        if (broker.UserInfo.Split(':', 2) is [var user, var password])
        {
            host.Username(Uri.UnescapeDataString(user));
            host.Password(Uri.UnescapeDataString(password));
        }

        if (broker.Scheme == "amqps")
        {
            // MassTransit's default lets a certificate pass that no trusted authority signed.
            host.UseSsl(tls =>
            {
                tls.ServerName = broker.Host;
                tls.Protocol = System.Security.Authentication.SslProtocols.None;
                tls.EnforcePolicyErrors((System.Net.Security.SslPolicyErrors)(-1));
                tls.CertificateValidationCallback = settings.Tls.Accepts;
            });
        }

        return host.Settings;
    }

    /// <summary>
    /// MassTransit 8 has no setting for this. Its own pause grows to 37 s and does not shrink after a success, so from
    /// a process's third outage on, even a short one would stop the plans for that long.
    /// </summary>
    public static void ReconnectPromptly(this IRabbitMqBusFactoryConfigurator rabbit)
    {
        var host = (RabbitMqHostConfiguration)HostOf((RabbitMqBusFactoryConfigurator)rabbit);
        IRetryPolicy usual = host.ReceiveTransportRetryPolicy;
        RetryPolicyOf(host) = Retry.CreatePolicy(retry =>
        {
            retry.Handle<Exception>(usual.IsHandled);

            // When these are used up, the transport begins with the first again.
            retry.Interval(1000, TimeSpan.FromSeconds(1));
        });
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_hostConfiguration")]
    private static extern ref IRabbitMqHostConfiguration HostOf(RabbitMqBusFactoryConfigurator rabbit);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "<ReceiveTransportRetryPolicy>k__BackingField")]
    private static extern ref IRetryPolicy RetryPolicyOf(RabbitMqHostConfiguration host);
}
