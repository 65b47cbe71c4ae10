using System.Diagnostics;
using Grpc.Core;
using Grpc.Net.Client;
using Hhc.Contracts.Estimation;
using Polly;
using Polly.CircuitBreaker;
using Polly.Retry;
using Polly.Timeout;

namespace Hhc.Services.Assigner.Estimation;

/// <summary>
/// The estimator's gRPC behind a retry, a breaker and a timeout. Each call gives null where it got no answer.
/// </summary>
internal sealed partial class EstimatorClient : IDisposable
{
    private readonly Lazy<GrpcChannel> channel;
    private readonly ResiliencePipeline pipeline;
    private readonly EstimatorKey key;

    public EstimatorClient(EstimatorAddress address, TimeProvider clock, ILogger<EstimatorClient> log)
    {
        key = address.Key;
        channel = new Lazy<GrpcChannel>(() => GrpcChannel.ForAddress(address.Url, new GrpcChannelOptions
        {
            HttpHandler = new SocketsHttpHandler
            {
                UseProxy = false,
                EnableMultipleHttp2Connections = true,
                SslOptions = { RemoteCertificateValidationCallback = address.Tls.Accepts },

                // It would name a span of its own, which is never exported, as the estimator's parent.
                ActivityHeadersPropagator = null,
            },
            DisposeHttpClient = true,
            InitialReconnectBackoff = TimeSpan.FromMilliseconds(200),
            MaxReconnectBackoff = TimeSpan.FromSeconds(1),
        }));
        pipeline = new ResiliencePipelineBuilder { TimeProvider = clock }
            .AddRetry(new RetryStrategyOptions
            {
                ShouldHandle = call => ValueTask.FromResult(IsOutage(call.Outcome.Exception)),
                MaxRetryAttempts = 1,
                Delay = TimeSpan.FromMilliseconds(20),
            })
            .AddCircuitBreaker(new CircuitBreakerStrategyOptions
            {
                ShouldHandle = call => ValueTask.FromResult(IsOutage(call.Outcome.Exception)),
                FailureRatio = 0.5,
                MinimumThroughput = 4,
                SamplingDuration = TimeSpan.FromSeconds(5),
                BreakDuration = TimeSpan.FromSeconds(3),
                OnOpened = call =>
                {
                    if (call.Outcome.Exception is RpcException { StatusCode: StatusCode.Unauthenticated })
                    {
                        LogRefused(log);
                    }

                    LogDown(log);
                    return default;
                },
            })
            .AddTimeout(TimeSpan.FromSeconds(1))
            .Build();
    }

    private TravelEstimator.TravelEstimatorClient Client => new(channel.Value);

    /// <summary>
    /// Connects before the first admission needs it, and tells whether that worked. An estimator that starts beside
    /// this one gets a moment.
    /// </summary>
    public async Task<bool> ConnectAsync(CancellationToken cancel)
    {
        try
        {
            // gRPC holds a deadline against the machine's own clock.
            DateTime deadline = TimeProvider.System.GetUtcNow().UtcDateTime.AddSeconds(3);
            var patient = new CallOptions(Within(Unrecorded()), deadline, cancel);
            using AsyncServerStreamingCall<ModelPiece> call =
                Client.GetModel(new ModelRequest(), patient.WithWaitForReady());
            return await call.ResponseStream.MoveNext(cancel);
        }
        catch (Exception error) when (error is RpcException or OperationCanceledException)
        {
            // Plans say so for as long as it stays away.
            return false;
        }
    }

    /// <summary>The model's version, and its bytes if that is above the one held.</summary>
    public Task<ModelSnapshot?> ModelAsync(ModelRequest request, CancellationToken cancel) => CallAsync(
        "call GetModel",
        async limit =>
        {
            using AsyncServerStreamingCall<ModelPiece> call =
                Client.GetModel(request, Within(Traces.Current), cancellationToken: limit);
            using var bytes = new MemoryStream();
            long version = 0;
            await foreach (ModelPiece piece in call.ResponseStream.ReadAllAsync(limit))
            {
                version = piece.Version;
                piece.Bytes.WriteTo(bytes);
            }

            return new ModelSnapshot(version, bytes.ToArray());
        },
        cancel);

    public Task<EstimateReply?> EstimateAsync(EstimateRequest request, CancellationToken cancel) => CallAsync(
        "call Estimate",
        async limit => await Client.EstimateAsync(request, Within(Traces.Current), cancellationToken: limit),
        cancel);

    public void Dispose()
    {
        if (channel.IsValueCreated)
        {
            channel.Value.Dispose();
        }
    }

    private static string Unrecorded() => $"00-{ActivityTraceId.CreateRandom()}-{ActivitySpanId.CreateRandom()}-00";

    private static bool IsOutage(Exception? error) =>
        error is TimeoutRejectedException or OperationCanceledException
            or RpcException { StatusCode: not (StatusCode.NotFound or StatusCode.InvalidArgument) };

    [LoggerMessage(LogLevel.Warning, "The estimator does not answer. Plans use its last model, or plain travel times.")]
    private static partial void LogDown(ILogger log);

    [LoggerMessage(LogLevel.Warning, "The estimator refuses this key. Give both services the same HHC_ESTIMATOR_KEY.")]
    private static partial void LogRefused(ILogger log);

    private Metadata Within(string? trace) => trace is null
        ? [new Metadata.Entry("authorization", key.Header)]
        : [new Metadata.Entry("authorization", key.Header), new Metadata.Entry(Traces.Header, trace)];

    private async Task<T?> CallAsync<T>(
        string name, Func<CancellationToken, ValueTask<T>> call, CancellationToken cancel)
        where T : class
    {
        using Activity? span = Traces.Source.StartActivity(name, ActivityKind.Client);
        try
        {
            return await pipeline.ExecuteAsync(call, cancel);
        }
        catch (Exception error) when (IsOutage(error) || error is RpcException or BrokenCircuitException)
        {
            cancel.ThrowIfCancellationRequested();
            span.Failed(error);
            return null;
        }
    }
}

/// <summary>A model as the estimator sends it and the assigner stores it.</summary>
internal sealed record ModelSnapshot(long Version, byte[] Bytes);
