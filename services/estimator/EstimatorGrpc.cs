using Google.Protobuf;
using Grpc.Core;
using Hhc.Contracts.Estimation;
using Hhc.Formats.Text;
using Hhc.Planning.Estimation;

namespace Hhc.Services.Estimator;

/// <summary>The calls of <c>estimator.proto</c>.</summary>
internal sealed class EstimatorGrpc(ModelStore models, Lessons lessons, Trainer trainer)
    : TravelEstimator.TravelEstimatorBase
{
    private const int PieceBytes = 1 << 20;

    public override async Task<EstimateReply> Estimate(EstimateRequest request, ServerCallContext context)
    {
        LoadedModel model = await models.FindAsync(request.District, context.CancellationToken)
            ?? throw new RpcException(new Status(StatusCode.NotFound, "district: Nothing has been learned of it."));
        model.Problem ??=
            (await lessons.DescriptionAsync(request.District, context.CancellationToken))!.Problem.As<Problem>();
        IEnumerable<TravelEstimate> estimates = model.Latest.Estimate(model.Problem, [.. request.Tours.Select(QueryOf)])
            .Select(one => new TravelEstimate
            {
                Minutes = one.Minutes,
                Deviation = one.Deviation,
                MapMinutes = one.MapMinutes,
                Complete = one.Complete,
            });
        return new EstimateReply { Estimates = { estimates } };
    }

    public override async Task GetModel(
        ModelRequest request, IServerStreamWriter<ModelPiece> responseStream, ServerCallContext context)
    {
        CancellationToken cancel = context.CancellationToken;
        Learned? learned = (await models.FindAsync(request.District, cancel))?.Learned;
        long version = learned?.PlannedVersion ?? 0;
        if ((learned?.Revision ?? 0) < request.Expected)
        {
            trainer.Rebuild(request.District);
        }

        await responseStream.WriteAsync(new ModelPiece { Version = version }, cancel);
        foreach (byte[] piece in version > request.Held ? learned?.Planned.Chunk(PieceBytes) ?? [] : [])
        {
            await responseStream.WriteAsync(
                new ModelPiece { Version = version, Bytes = ByteString.CopyFrom(piece) }, cancel);
        }
    }

    private static TourQuery QueryOf(TourToEstimate tour, int index) => new(
        tour.Operator,
        tour.Day.Length == 0 ? null : DayText.Parse(tour.Day) ?? throw new RpcException(
            new Status(StatusCode.InvalidArgument, $"tours[{index}].day: Must be Mon to Sun, or empty.")),
        [.. tour.Stops.Select(StopOf)]);

    private static VisitedStop StopOf(StopToEstimate stop) => new()
    {
        Patient = stop.Patient.Length > 0 ? stop.Patient : null,
        Skill = stop.HasSkill ? stop.Skill : null,
        Location = !(stop.HasLat || stop.HasX || stop.HasPlace) ? null : new Location
        {
            Lat = stop.HasLat ? stop.Lat : null,
            Lon = stop.HasLon ? stop.Lon : null,
            X = stop.HasX ? stop.X : null,
            Y = stop.HasY ? stop.Y : null,
            Place = stop.HasPlace ? stop.Place : null,
        },
    };
}
