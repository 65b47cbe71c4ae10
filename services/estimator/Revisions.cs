namespace Hhc.Services.Estimator;

/// <summary>Makes a whole description from the last one and the rows of the matrix that have changed since.</summary>
internal sealed class Revisions(Lessons lessons, EstimatorPurger purger, EventBus bus) : IDisposable
{
    /// <summary>Each holds a large matrix several times over.</summary>
    private readonly SemaphoreSlim turn = new(1);

    public async Task TakeAsync(DistrictRevised revised, CancellationToken cancel)
    {
        await turn.WaitAsync(cancel);
        try
        {
            if (await lessons.DescriptionAsync(revised.District, cancel) is { } last
                && (last.Revision >= revised.Revision ? last : Complete(revised, last)) is { } described)
            {
                await purger.TakeAsync(described, cancel);
            }
            else
            {
                await bus.PublishAsync(new HistoryRequested([]) { District = revised.District }, cancel);
            }
        }
        finally
        {
            turn.Release();
        }
    }

    public void Dispose() => turn.Dispose();

    private static DistrictDescribed? Complete(DistrictRevised revised, DistrictDescribed last)
    {
        if (last.Revision < revised.Since || last.Problem.As<Problem>().Travel is not MatrixTravel matrix)
        {
            return null;
        }

        PlacesChanged rows = revised.Places with { Removed = [.. matrix.Places.Except(revised.Places.Places)] };
        Problem problem = revised.Problem.As<Problem>() with { Travel = matrix.With([rows]) };
        return new DistrictDescribed(revised.Revision, revised.History, Payload.Of(problem))
        {
            District = revised.District,
        };
    }
}
