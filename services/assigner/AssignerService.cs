using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Deciding;
using Hhc.Services.Assigner.Estimation;
using Hhc.Services.Assigner.Questions;

namespace Hhc.Services.Assigner;

/// <summary>Decides who cares for whom, and on which days.</summary>
internal sealed class AssignerService : IService
{
    public const string Database = "assigner";

    public string Name => "assigner";

    public void Add(WebApplicationBuilder builder)
    {
        builder.Services
            .AddSingleton<AssignmentStore>()
            .AddSingleton<Inbox>()
            .AddSingleton<EstimatorClient>()
            .AddSingleton<TravelModels>()
            .AddSingleton<Announcer>()
            .AddSingleton<Recovery>()
            .AddSingleton<Searches>()
            .AddSingleton<Replans>()
            .AddSingleton<Present>()
            .AddSingleton<Advisor>()
            .AddSingleton<DatedAdvisor>()
            .AddSingleton<Repairs>()
            .AddSingleton<ScenarioAdvisor>()
            .AddSingleton<AssignerPurger>()
            .AddWorker<Decider>();
        builder.Services.AddHealthChecks()
            .AddCheck<EstimatorCheck>("estimator", tags: [Health.Optional], timeout: TimeSpan.FromMilliseconds(800));

        builder.Services.AddSingleton(new Queue(Queues.Assigner)
            .OnEdits<AssignerPurger>((purger, edit, cancel) => purger.TakeAsync(edit, cancel))
            .On<PurgeRequested, AssignerPurger>((purger, request, cancel) => purger.TakeAsync(request, cancel))
            .On<CaseloadReturned, Decider>((decider, returned, cancel) => decider.TakeAsync(returned, cancel))
            .On<DistrictRestated, Decider>((decider, restated, cancel) => decider.TakeAsync(restated, cancel))
            .On<PlanAwaited, Decider>((decider, awaited, _) => decider.TakeAsync(awaited))
            .On<ModelUpdated, Decider>((decider, updated, _) => decider.TakeAsync(updated))
            .JoinPiecesIn(Database));

        // A queue of their own, so that a question never waits behind a backlog of changes.
        builder.Services.AddSingleton(new Queue(Queues.Questions)
            .Answer<RecommendationAsked, Advisor, RecommendationGiven>((advisor, asked, cancel) =>
                advisor.AnswerAsync(asked, cancel))
            .Answer<PreviewAsked, Advisor, PreviewGiven>((advisor, asked, cancel) =>
                advisor.AnswerAsync(asked, cancel))
            .Answer<CoverAsked, Advisor, CoverGiven>((advisor, asked, cancel) => advisor.AnswerAsync(asked, cancel))
            .Answer<ChangeAsked, DatedAdvisor, ChangeGiven>((one, asked, cancel) => one.AnswerAsync(asked, cancel))
            .Answer<HandoversAsked, Repairs, HandoversGiven>((one, asked, cancel) => one.AnswerAsync(asked, cancel))
            .Answer<WaysAsked, DatedAdvisor, WaysGiven>((one, asked, cancel) => one.AnswerAsync(asked, cancel))
            .Answer<ComparisonAsked, ScenarioAdvisor, ComparisonGiven>((advisor, asked, cancel) =>
                advisor.AnswerAsync(asked, cancel))
            .JoinQuestionsIn(Database));
    }
}
