using Hhc.Services.Tests.Rig;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;

namespace Hhc.Services.Tests.Faults.Run;

/// <summary>
/// One more consumer on each service's queue, which mistreats every message that the broker deals it. It takes one at
/// a time and rests after each, so the services get the others.
/// </summary>
internal sealed class QueueMeddler(Broker broker, Mischief mischief)
{
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(300);

    public async Task RunAsync(CancellationToken stop)
    {
        var factory = new ConnectionFactory { Uri = new Uri(broker.Url), AutomaticRecoveryEnabled = false };
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await using IConnection connection = await factory.CreateConnectionAsync(stop);
                foreach (string service in Cluster.Services)
                {
                    await ConsumeAsync(await connection.CreateChannelAsync(null, stop), $"hhc-{service}", stop);
                }

                while (connection.IsOpen)
                {
                    await Task.Delay(Rest, stop);
                }
            }
            catch (Exception error) when (error is RabbitMQClientException or IOException or TimeoutException
                or OperationCanceledException or ObjectDisposedException)
            {
                // The broker is one of the victims.
                await Task.Delay(Rest, CancellationToken.None);
            }
        }
    }

    private async Task ConsumeAsync(IChannel channel, string queue, CancellationToken stop)
    {
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += async (_, taken) =>
        {
            (BasicProperties properties, byte[] body) = (new(taken.BasicProperties), taken.Body.ToArray());
            mischief.Mistreat(() => channel.BasicPublishAsync("", queue, false, properties, body, stop).AsTask());
            await Task.Delay(Rest, CancellationToken.None);
            await channel.BasicAckAsync(taken.DeliveryTag, multiple: false, stop);
        };
        await channel.BasicQosAsync(0, prefetchCount: 1, global: false, stop);
        await channel.BasicConsumeAsync(queue, autoAck: false, consumer, stop);
    }
}
