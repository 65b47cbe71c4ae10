using Hhc.Services.Intake.Absences;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Ahead;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Audit;
using Hhc.Services.Intake.Backups;
using Hhc.Services.Intake.Dashboard;
using Hhc.Services.Intake.Dashboard.Sessions;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Erasure;
using Hhc.Services.Intake.Files;
using Hhc.Services.Intake.History;
using Hhc.Services.Intake.Load;
using Hhc.Services.Intake.Monitoring;
using Hhc.Services.Intake.Outbox;
using Hhc.Services.Intake.Plans;
using Hhc.Services.Intake.Visits;
using Hhc.Services.Intake.Webhooks;

namespace Hhc.Services.Intake;

/// <summary>The only public door: it takes changes, keeps the record, and serves plans.</summary>
internal sealed class IntakeService : IService
{
    public string Name => "intake";

    public string DefaultUrl => "http://127.0.0.1:8080";

    public void Add(WebApplicationBuilder builder)
    {
        builder.Services
            .AddSingleton<IntakeStore>()
            .AddHostedService<Restore>()
            .AddWorker<Keys>()
            .AddSingleton<Signals>()
            .AddSingleton<ChangeLog>()
            .AddSingleton<DistrictReader>()
            .AddSingleton<LiveMap>()
            .AddSingleton<LiveRoads>()
            .AddSingleton<DistrictSize>()
            .AddSingleton<DistrictWriter>()
            .AddSingleton<PlanShelf>()
            .AddSingleton<Previews>()
            .AddSingleton<Recommendations>()
            .AddSingleton<Questions>()
            .AddSingleton<TourLog>()
            .AddSingleton<TourWriter>()
            .AddSingleton<TourList>()
            .AddSingleton<LearningShelf>()
            .AddSingleton<Resender>()
            .AddSingleton<TourResender>()
            .AddSingleton<Milestones>()
            .AddSingleton<Readings>()
            .AddHostedService<Gauges>()
            .AddSingleton<Unsent>()
            .AddSingleton<Resends>()
            .AddSingleton<Describer>()
            .AddWorker<TroubleReports>()
            .AddWorker<Trimmer>()
            .AddWorker<Relay>()
            .AddWorker<Reminders>()
            .AddWorker<Publisher>()
            .AddHostedService<Sweep>()
            .AddApiDescription();
        builder.Services.AddAbsences();
        builder.Services.AddVisits();
        builder.Services.AddAhead();
        builder.Services.AddDashboard();
        builder.AddProviderSignIn();
        builder.Services.AddWebhooks();
        builder.Services.AddLimits();
        builder.Services.AddErasure();
        builder.Services.AddSingleton(new Queue(Queues.Intake)
            .On<AssignmentDecided, Publisher>((publisher, decided, cancel) => publisher.KeepAsync(decided, cancel))
            .On<CaseloadRouted, Publisher>((publisher, routed, cancel) => publisher.KeepAsync(routed, cancel))
            .On<ModelUpdated, Resender>((resender, updated, cancel) => resender.NoteAsync(updated, cancel))
            .On<EditsRequested, Resender>((resender, request, cancel) => resender.AnswerAsync(request, cancel))
            .On<HistoryRequested, TourResender>((resender, request, cancel) => resender.AnswerAsync(request, cancel))
            .On<PurgeCompleted, Eraser>((eraser, completed, cancel) => eraser.TakeAsync(completed, cancel))
            .On<DistrictTroubled, TroubleReports>((reports, report, cancel) => reports.KeepAsync(report, cancel))
            .JoinPiecesIn(IntakeStore.PendingName));
    }

    public void Map(WebApplication app)
    {
        // A bad setting stops the start, not the first admission.
        app.Services.GetRequiredService<DistrictSize>();
        app.UseProblemDetails();
        app.UseBearerKeys();
        app.MapDashboard();
        app.UseThrottle();
        app.UseProviderSignIn();
        app.UseKeyCheck();
        app.MapOpenApi();
        app.MapKeys();
        app.MapMe();
        app.MapWebhooks();
        RouteGroupBuilder districts = app.MapGroup("/v1/districts");
        districts.AddEndpointFilter(app.Services.GetRequiredService<Backlogs>());
        districts.MapDistricts();
        districts.MapPeople();
        districts.MapErasure();
        districts.MapAudit();
        districts.MapPlans();
        districts.MapPlanning();
        districts.MapHistory();
        districts.MapAbsences();
        districts.MapVisits();
        districts.MapAhead();
        app.MapFiles(districts);
    }

    public IEnumerable<string> Greeting(IServiceProvider services) =>
        services.GetRequiredService<Keys>().Made is { } key ? [$"Key: {key}"] : [];
}
