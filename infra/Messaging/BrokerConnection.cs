using System.Runtime.CompilerServices;
using Hhc.Infra.Hosting;
using MassTransit;
using MassTransit.RabbitMqTransport;
using MassTransit.RabbitMqTransport.Configuration;
using RabbitMQ.Client;
using PublishException = RabbitMQ.Client.Exceptions.PublishException;

namespace Hhc.Infra.Messaging;

/// <summary>How the broker is reached, by the services and by the command line alike.</summary>
internal static class BrokerConnection
{
    /// <summary>No RabbitMQ takes more. A message above the client's own limit ends each connection it meets.</summary>
    private const uint LargestReceived = 512 << 20;

    /// <summary>Takes settings that name a broker.</summary>
    public static RabbitMqHostSettings Of(Settings settings)
    {
        Uri broker = settings.Bus!;
        var host = new RabbitMqHostConfigurator(broker);
        host.Heartbeat(TimeSpan.FromSeconds(10));
        host.RequestedConnectionTimeout(TimeSpan.FromSeconds(10));
        host.MaxMessageSize(LargestReceived);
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

    /// <summary>A connection beside MassTransit's, for what that has no means to ask.</summary>
    public static Task<IConnection> OpenAsync(Settings settings, CancellationToken cancel)
    {
        RabbitMqHostSettings broker = Of(settings);
        return broker.GetConnectionFactory().CreateConnectionAsync([broker.Host], cancel);
    }

    /// <summary>Whether the broker turned down one message: for its size, or because a queue is full.</summary>
    public static bool IsRefusal(Exception? error) =>
        error is PublishException || error?.InnerException is PublishException
        || MessageLimit.StatedIn(error) is not null;

    /// <summary>
    /// MassTransit 8 has no setting for this. It stops consuming for good once a login is refused, as happens while a
    /// password is rotated. And its pause grows to 37 s and does not shrink after a success, so from a process's third
    /// outage on, even a short one would stop the plans for that long.
    /// </summary>
    public static void ReconnectPromptly(this IRabbitMqBusFactoryConfigurator rabbit, RefusedLogins logins)
    {
        var host = (RabbitMqHostConfiguration)HostOf((RabbitMqBusFactoryConfigurator)rabbit);
        IRetryPolicy usual = host.ReceiveTransportRetryPolicy;
        RetryPolicyOf(host) = Retry.CreatePolicy(retry =>
        {
            // Consumers and senders share the policy. Whatever stops a consumer comes as a ConnectionException.
            retry.Handle<Exception>(error =>
            {
                logins.Notice(error);
                return error is ConnectionException
                    ? error.InnerException is not PublishException
                    : usual.IsHandled(error) && !IsRefusal(error);
            });

            // When these are used up, the transport begins with the first again.
            retry.Interval(1000, TimeSpan.FromSeconds(1));
        });
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_hostConfiguration")]
    private static extern ref IRabbitMqHostConfiguration HostOf(RabbitMqBusFactoryConfigurator rabbit);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "<ReceiveTransportRetryPolicy>k__BackingField")]
    private static extern ref IRetryPolicy RetryPolicyOf(RabbitMqHostConfiguration host);
}
