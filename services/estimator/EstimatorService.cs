using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Hhc.Services.Estimator;

/// <summary>Learns each district's travel from its completed tours, and answers over gRPC.</summary>
internal sealed class EstimatorService : IService
{
    public const string Database = "estimator";

    public string Name => "estimator";

    public void Add(WebApplicationBuilder builder)
    {
        builder.Services.AddGrpc();
        builder.Services.AddOptions<KestrelServerOptions>()
            .Configure<EstimatorAddress>((server, address) => address.Listen(server));
        builder.Services
            .AddSingleton<Lessons>()
            .AddSingleton<ModelStore>()
            .AddSingleton<EstimatorGrpc>()
            .AddWorker<Trainer>()
            .AddSingleton(new Queue("hhc-estimator")
                .On<TourCompleted, Trainer>((trainer, completed, cancel) => trainer.TakeAsync(completed, cancel))
                .On<DistrictDescribed, Trainer>((trainer, described, cancel) => trainer.TakeAsync(described, cancel))
                .JoinPiecesIn(Database));
    }

    /// <summary>Beside intake in one process, the calls must not be answered on intake's public port.</summary>
    public void Map(WebApplication app)
    {
        EstimatorAddress address = app.Services.GetRequiredService<EstimatorAddress>();
        app.MapGrpcService<EstimatorGrpc>().Finally(endpoint =>
        {
            RequestDelegate answer = endpoint.RequestDelegate!;
            endpoint.RequestDelegate = context => context.Connection.LocalPort == address.Url.Port
                ? answer(context)
                : Results.NotFound().ExecuteAsync(context);
        });
    }
}
