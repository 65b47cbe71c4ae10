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

    internal bool IsDated => Screen.IsDated;

    internal DateTime Now => Screen.Now;

    internal DateOnly Today => DateOnly.FromDateTime(Now);

    /// <inheritdoc cref="Screen.Date"/>
    internal DateOnly Date => Screen.Date;

    /// <summary>The date in the page's address; null where there is none.</summary>
    internal DateOnly? DateAsked => Dates.Parse(Screen.Query("date") ?? "");
}
