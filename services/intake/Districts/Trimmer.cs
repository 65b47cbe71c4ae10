using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Districts;

/// <summary>Trims the logs behind their plans. A large snapshot takes seconds, and no plan waits for it.</summary>
internal sealed class Trimmer(ChangeLog log, PlanShelf plans, TimeProvider clock, ILogger<Trimmer> logger)
    : DistrictWorker(clock, logger, concurrency: 2)
{
    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        if (await plans.LatestAsync(district, cancel) is { } plan)
        {
            await plans.TrimAsync(district, plan, cancel);
            await log.TrimAsync(district, plan.Revision, cancel);
        }
    }
}
