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
            .AddSingleton<EstimatorPurger>()
            .AddSingleton<Revisions>()
            .AddWorker<Trainer>()
            .AddSingleton(new Queue(Queues.Estimator)
                .On<TourCompleted, EstimatorPurger>((purger, tours, cancel) => purger.TakeAsync(tours, cancel))
                .On<DistrictDescribed, EstimatorPurger>(
                    (purger, district, cancel) => purger.TakeAsync(district, cancel))
                .On<DistrictRevised, Revisions>((revisions, revised, cancel) => revisions.TakeAsync(revised, cancel))
                .On<PurgeRequested, EstimatorPurger>((purger, request, cancel) => purger.TakeAsync(request, cancel))
                .JoinPiecesIn(Database));
    }

    /// <summary>
    /// Every call needs the key. Beside intake in one process, none is answered on intake's public port.
    /// </summary>
    public void Map(WebApplication app)
    {
        EstimatorAddress address = app.Services.GetRequiredService<EstimatorAddress>();
        EstimatorKey key = address.Key;
        app.MapGrpcService<EstimatorGrpc>().Finally(endpoint =>
        {
            RequestDelegate answer = endpoint.RequestDelegate!;
            endpoint.RequestDelegate = context =>
                context.Connection.LocalPort != address.Url.Port ? Results.NotFound().ExecuteAsync(context)
                : key.Matches(context.Request.Headers.Authorization.ToString()) ? answer(context)
                : Results.Unauthorized().ExecuteAsync(context);
        });
    }
}
