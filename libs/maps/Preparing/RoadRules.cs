using Hhc.Maps.Pbf;
using Hhc.Maps.Roads;

namespace Hhc.Maps.Preparing;

/// <summary>Reads from OpenStreetMap's tags who may use a road, in which direction and how fast.</summary>
internal static class RoadRules
{
    /// <summary>A private road is for those who live on it: a route takes it only to get there.</summary>
    private const float Private = 30;

    private const float Driveway = 2;

    private static readonly string[] CarKeys = ["motorcar", "motor_vehicle", "vehicle", "access"];
    private static readonly string[] BikeKeys = ["bicycle", "vehicle", "access"];
    private static readonly string[] FootKeys = ["foot", "access"];

    private enum Access
    {
        Unstated,
        Yes,
        ToDoors,
        Private,
        No,
    }

    /// <summary>Null for a way that nobody can travel on.</summary>
    public static RoadKind? KindOf(Tags tags)
    {
        string? highway = tags["highway"] ?? (tags["man_made"] == "pier" ? "footway" : null);
        if (tags["route"] is "ferry" or "shuttle_train")
        {
            return Ferry(tags);
        }

        if (highway is null or "construction" or "proposed" or "abandoned" or "razed" || tags["impassable"] == "yes"
            || tags["smoothness"] == "impassable")
        {
            return null;
        }

        RoadClass rank = highway.Replace("_link", "", StringComparison.Ordinal) switch
        {
            "motorway" => RoadClass.Motorway,
            "trunk" or "primary" => RoadClass.Primary,
            "secondary" => RoadClass.Secondary,
            "tertiary" => RoadClass.Tertiary,
            "residential" or "unclassified" or "living_street" or "road" => RoadClass.Street,
            "service" => RoadClass.Service,
            _ => RoadClass.Path,
        };
        bool isForCars = rank == RoadClass.Motorway || tags["motorroad"] == "yes";
        var kind = new RoadKind(
            rank,
            isForCars || tags["tunnel"] == "yes" ? 0 : 1,
            Car(tags, highway, rank),
            isForCars && Read(tags["bicycle"]) != Access.Yes ? default : Bike(tags, highway, rank),
            isForCars && Read(tags["foot"]) != Access.Yes ? default : Foot(tags, highway, rank));
        return kind.Car.IsOpen || kind.Bike.IsOpen || kind.Foot.IsOpen ? kind : null;
    }

    public static Obstacles ObstaclesOf(Tags tags)
    {
        Obstacles found = tags["highway"] == "traffic_signals" ? Obstacles.Lights : Obstacles.None;
        if (tags["barrier"] is not { } barrier)
        {
            return found;
        }

        bool isWall = barrier is "wall" or "fence" or "yes";
        bool letsCarsBy = barrier.EndsWith("gate", StringComparison.Ordinal) && barrier != "kissing_gate"
            || barrier is "no" or "entrance" or "cattle_grid" or "toll_booth" or "border_control" or "sally_port"
                or "height_restrictor" or "arch" or "kerb" or "bump"
            || tags["bollard"] == "rising";
        Obstacles Stops(string[] keys, bool usually, Obstacles flag) => Read(tags.First(keys)) switch
        {
            Access.No => flag,
            Access.Unstated or Access.Private or Access.ToDoors when usually => flag,
            Access.Private => Obstacles.PrivateGate,
            _ => Obstacles.None,
        };
        return found | Stops(CarKeys, !letsCarsBy, Obstacles.StopsCars) | Stops(BikeKeys, isWall, Obstacles.StopsBikes)
            | Stops(FootKeys, isWall, Obstacles.StopsWalkers);
    }

    private static Access Read(string? value) => value switch
    {
        null or "unknown" => Access.Unstated,
        "yes" or "designated" or "permissive" or "official" or "dismount" or "discouraged" => Access.Yes,
        "destination" or "customers" => Access.ToDoors,
        "private" or "residents" or "permit" or "delivery" => Access.Private,
        _ when value.Contains(';', StringComparison.Ordinal) => value.Split(';').Min(one => Read(one.Trim())),
        _ => Access.No,
    };

    /// <summary>A private driveway or path leads nowhere else, and the trip ends at the street.</summary>
    private static bool IsClosed(Access access, RoadClass rank) =>
        access == Access.No || (access == Access.Private && rank < RoadClass.Street);

    private static RoadKind Ferry(Tags tags)
    {
        Passage For(string[] keys, bool usually) => Read(tags.First(keys)) is var access
            && (access == Access.Unstated ? usually : access == Access.Yes)
                ? new Passage(Speeds.Ferry, Direction(tags["oneway"]) == 1 ? 0 : Speeds.Ferry)
                : default;

        // A ferry that speaks only of walkers or bicycles takes no cars.
        bool takesCars = tags["ferry"] is not ("footway" or "path" or "cycleway" or "pedestrian")
            && (tags["ferry"] is not null || tags.First("foot", "bicycle") is null);
        return new RoadKind(RoadClass.Ferry, 0, For(CarKeys, takesCars), For(BikeKeys, true), For(FootKeys, true));
    }

    private static Passage Car(Tags tags, string highway, RoadClass rank)
    {
        Access access = Read(tags.First(CarKeys));
        bool isInvited = Read(tags.First(CarKeys.AsSpan(..^1))) == Access.Yes
            || (highway == "track" && access == Access.Yes);
        if (IsClosed(access, rank) || (rank == RoadClass.Path && !isInvited) || highway == "steps"
            || tags["area"] == "yes" || tags["oneway"] == "reversible" || tags["service"] == "emergency_access")
        {
            return default;
        }

        int direction = Direction(tags.First("oneway:motorcar", "oneway:motor_vehicle", "oneway"))
            ?? (IsRoundabout(tags) || highway == "motorway" ? 1 : 0);
        return new Passage(
            direction < 0 ? 0 : Speeds.Car(tags, highway, "maxspeed:forward"),
            direction > 0 ? 0 : Speeds.Car(tags, highway, "maxspeed:backward"),
            access is Access.Private or Access.ToDoors ? Private
                : rank == RoadClass.Service && tags["service"] is not null ? Driveway : 1);
    }

    private static Passage Bike(Tags tags, string highway, RoadClass rank)
    {
        Access access = tags["bicycle"] == "use_sidepath" ? Access.ToDoors : Read(tags.First(BikeKeys));
        bool isInvited = Read(tags["bicycle"]) == Access.Yes;
        bool isRidden = tags["bicycle"] != "dismount" && highway != "steps"
            && (isInvited || rank > RoadClass.Path || highway is "cycleway" or "path" or "track");
        if (IsClosed(access, rank) || (!isRidden && !IsWalked(highway, rank)))
        {
            return default;
        }

        bool hasContraflow = tags.First("cycleway", "cycleway:left", "cycleway:right") is { } lane
            && lane.StartsWith("opposite", StringComparison.Ordinal);
        int direction = Direction(tags["oneway:bicycle"])
            ?? (hasContraflow ? 0 : Direction(tags["oneway"]) ?? (IsRoundabout(tags) ? 1 : 0));
        float pushed = tags["foot"] == "no" || IsRoundabout(tags) ? 0 : Speeds.Pushing(highway);
        float speed = isRidden ? Speeds.Bike(tags, highway) : pushed;
        return new Passage(
            direction < 0 ? pushed : speed,
            direction > 0 ? pushed : speed,
            access == Access.Private || tags["bicycle"] == "use_sidepath" ? Private : 1);
    }

    private static Passage Foot(Tags tags, string highway, RoadClass rank)
    {
        Access access = tags["foot"] == "use_sidepath" ? Access.Unstated : Read(tags.First(FootKeys));
        if (IsClosed(access, rank) || !(IsWalked(highway, rank) || Read(tags["foot"]) == Access.Yes))
        {
            return default;
        }

        float speed = Speeds.Foot(tags);
        int direction = Direction(tags["oneway:foot"]) ?? 0;
        return new Passage(
            direction < 0 ? 0 : speed,
            direction > 0 ? 0 : speed,
            access == Access.Private ? Private : highway == "cycleway" && access != Access.Yes ? Driveway : 1);
    }

    private static bool IsWalked(string highway, RoadClass rank) => rank > RoadClass.Path
        || highway is "footway" or "path" or "pedestrian" or "steps" or "track" or "platform" or "cycleway";

    private static bool IsRoundabout(Tags tags) => tags["junction"] is "roundabout" or "circular";

    private static int? Direction(string? oneway) => oneway switch
    {
        "yes" or "1" or "true" => 1,
        "-1" or "reverse" => -1,
        "no" or "0" or "false" => 0,
        _ => null,
    };
}
