using Hhc.Exchange.Exports;
using Hhc.Planning.Absences;
using Hhc.Services.Intake.Districts;
using Hhc.Views.Week;
using Microsoft.AspNetCore.Components;

namespace Hhc.Services.Intake.Dashboard.Frame;

/// <summary>A part of the dashboard. For the product's own pages only.</summary>
public abstract class ScreenComponent : WeekComponent
{
    [CascadingParameter]
    internal Screen Screen { get; set; } = null!;

    /// <summary>Only on a district's pages, as is the week.</summary>
    internal DistrictView District => Screen.District!;

    internal Links Links => new(District.Id);

    internal DateOnly Today => Screen.Http.Clock().TodayIn(District.Problem.TimeZone);

    /// <summary>The date in the page's address; null where there is none.</summary>
    internal DateOnly? DateAsked => Dates.Parse(Screen.Query("date") ?? "");
}
