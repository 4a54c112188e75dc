"""What Primavera XML calls the tables, fields and values of an XER file."""

from riskxl.spreadsheet.cells.text import name_key

_LEVEL = {
    "level": "RiskThresholdLevelObjectId",
    "threshold": "RiskThresholdObjectId",
    "code": "RiskThresholdLevelCode",
}

# Each table's element, and its fields. Of several names, the first that is filled in counts.
# Tables in small letters have no like in XER.
TABLES: dict[str, tuple[str, dict[str, str]]] = {
    "PROJECT": (
        "",
        {
            "proj_id": "ObjectId",
            "proj_short_name": "Id Name",
            "clndr_id": "ActivityDefaultCalendarObjectId",
            "plan_start_date": "PlannedStartDate StartDate",
            "plan_end_date": "MustFinishByDate",
            "last_recalc_date": "DataDate",
        },
    ),
    "SCHEDOPTIONS": (
        "ScheduleOptions",
        {
            "proj_id": "ProjectObjectId",
            "sched_calendar_on_relationship_lag": "RelationshipLagCalendar",
            "sched_outer_depend_type": "IgnoreOtherProjectRelationships",
            "sched_progress_override": "OutOfSequenceScheduleType",
            "level_keep_sched_date_flag": "PreserveScheduledEarlyAndLateDates",
        },
    ),
    "CALENDAR": (
        "Calendar",
        {
            "clndr_id": "ObjectId",
            "clndr_name": "Name",
            "base_clndr_id": "BaseCalendarObjectId",
            "day_hr_cnt": "HoursPerDay",
            "default_flag": "IsDefault",
        },
    ),
    "CURRTYPE": ("Currency", {"curr_id": "ObjectId", "curr_short_name": "Id"}),
    "PROJWBS": (
        "WBS",
        {
            "wbs_id": "ObjectId",
            "proj_id": "ProjectObjectId",
            "parent_wbs_id": "ParentObjectId",
            "wbs_short_name": "Code",
            "wbs_name": "Name",
        },
    ),
    "TASK": (
        "Activity",
        {
            "task_id": "ObjectId Id",
            "proj_id": "ProjectObjectId",
            "wbs_id": "WBSObjectId",
            "clndr_id": "CalendarObjectId",
            "task_code": "Id",
            "task_name": "Name",
            "task_type": "Type",
            "status_code": "Status",
            "target_drtn_hr_cnt": "PlannedDuration AtCompletionDuration RemainingDuration",
            "remain_drtn_hr_cnt": "RemainingDuration",
            "act_start_date": "ActualStartDate",
            "act_end_date": "ActualFinishDate",
            "early_start_date": "EarlyStartDate",
            "early_end_date": "EarlyFinishDate",
            "restart_date": "RemainingEarlyStartDate StartDate",
            "reend_date": "RemainingEarlyFinishDate FinishDate",
            "target_start_date": "PlannedStartDate",
            "target_end_date": "PlannedFinishDate",
            "cstr_type": "PrimaryConstraintType",
            "cstr_date": "PrimaryConstraintDate",
            "cstr_type2": "SecondaryConstraintType",
            "cstr_date2": "SecondaryConstraintDate",
            "external_early_start_date": "ExternalEarlyStartDate",
            "suspend_date": "SuspendDate",
            "expect_end_date": "ExpectedFinishDate",
        },
    ),
    "TASKPRED": (
        "Relationship",
        {
            "task_id": "SuccessorActivityObjectId SuccessorActivityId",
            "pred_task_id": "PredecessorActivityObjectId PredecessorActivityId",
            "proj_id": "SuccessorProjectObjectId",
            "pred_proj_id": "PredecessorProjectObjectId",
            "pred_type": "Type",
            "lag_hr_cnt": "Lag",
        },
    ),
    "RSRC": (
        "Resource",
        {
            "rsrc_id": "ObjectId",
            "rsrc_name": "Name",
            "rsrc_short_name": "Id",
            "rsrc_type": "ResourceType",
            "clndr_id": "CalendarObjectId",
        },
    ),
    "RSRCRATE": (
        "ResourceRate",
        {
            "rsrc_id": "ResourceObjectId",
            "start_date": "EffectiveDate",
            "cost_per_qty": "PricePerUnit",
        },
    ),
    "ROLES": ("Role", {"role_id": "ObjectId", "role_name": "Name Id"}),
    "TASKRSRC": (
        "ResourceAssignment",
        {
            "task_id": "ActivityObjectId",
            "rsrc_id": "ResourceObjectId",
            "role_id": "RoleObjectId",
            "rsrc_type": "ResourceType",
            "cost_per_qty": "CostPerQuantity PricePerUnit",
            "target_qty": "PlannedUnits",
            "target_cost": "PlannedCost",
        },
    ),
    "PROJCOST": (
        "ActivityExpense",
        {"task_id": "ActivityObjectId", "cost_name": "ExpenseItem", "target_cost": "PlannedCost"},
    ),
    "ACTVTYPE": ("ActivityCodeType", {"actv_code_type_id": "ObjectId", "actv_code_type": "Name"}),
    "ACTVCODE": (
        "ActivityCode",
        {
            "actv_code_id": "ObjectId",
            "parent_actv_code_id": "ParentObjectId",
            "short_name": "CodeValue",
            "actv_code_name": "Description",
        },
    ),
    "TASKACTV": ("", {"actv_code_type_id": "TypeObjectId", "actv_code_id": "ValueObjectId"}),
    "TASKPROC": ("ActivityStep", {}),
    "TASKMEMO": ("ActivityNote", {}),
    "UDFVALUE": ("UDFType", {}),
    "PROJRISK": (
        "Risk",
        {
            "risk_id": "ObjectId",
            "proj_id": "ProjectObjectId",
            "risk_code": "Id",
            "risk_name": "Name",
            "status_code": "Status",
            "risk_to_type": "Type",
            "rsrc_id": "ResourceObjectId",
            "risk_type_id": "RiskCategoryObjectId",
        },
    ),
    "TASKRISK": ("ActivityRisk", {"task_id": "ActivityObjectId", "risk_id": "RiskObjectId"}),
    "RISKTYPE": ("RiskCategory", {"risk_type_id": "ObjectId", "risk_type": "Name"}),
    "thresholds": ("RiskThreshold", {"id": "ObjectId", "kind": "ThresholdType"}),
    "levels": (
        "RiskThresholdLevel",
        {"id": "ObjectId", "threshold": "RiskThresholdObjectId", "code": "Code Name"},
    ),
    "plans": (
        "RiskResponsePlan",
        {"id": "ObjectId", "of": "RiskObjectId", "name": "Name", "active": "IsActive"},
    ),
    "actions": ("RiskResponseAction", {"id": "ObjectId", "of": "RiskResponsePlanObjectId"}),
    "pre_impacts": ("RiskImpact", {"of": "RiskObjectId", **_LEVEL}),
    "post_impacts": ("RiskResponseActionImpact", {"of": "RiskResponseActionObjectId", **_LEVEL}),
}

_CONSTRAINTS = {
    "Start On": "CS_MSO",
    "Start On or After": "CS_MSOA",
    "Start On or Before": "CS_MSOB",
    "Finish On": "CS_MEO",
    "Finish On or After": "CS_MEOA",
    "Finish On or Before": "CS_MEOB",
    "Mandatory Start": "CS_MANDSTART",
    "Mandatory Finish": "CS_MANDFIN",
    "As Late As Possible": "CS_ALAP",
}
_CODES = {
    "cstr_type": _CONSTRAINTS,
    "cstr_type2": _CONSTRAINTS,
    "task_type": {
        "Resource Dependent": "TT_Rsrc",
        "Start Milestone": "TT_Mile",
        "Finish Milestone": "TT_FinMile",
        "Level of Effort": "TT_LOE",
        "WBS Summary": "TT_WBS",
    },
    "status_code": {
        "Not Started": "TK_NotStart",
        "Completed": "TK_Complete",
        "Proposed": "RS_Propose",
        "Open": "RS_Open",
        "Active": "RS_Active",
        "Rejected (Closed)": "RS_Reject",
        "Managed (Closed)": "RS_Manage",
        "Impacted (Closed)": "RS_Impact",
    },
    "pred_type": {
        "Finish to Start": "PR_FS",
        "Start to Start": "PR_SS",
        "Finish to Finish": "PR_FF",
        "Start to Finish": "PR_SF",
    },
    "sched_calendar_on_relationship_lag": {
        "Successor Activity Calendar": "rcal_Successor",
        "24 Hour Calendar": "rcal_24Hour",
        "Project Default Calendar": "rcal_ProjDefault",
    },
    "sched_outer_depend_type": {"1": "SD_None", "true": "SD_None"},
    "sched_progress_override": {"Progress Override": "Y"},
    "rsrc_type": {"Material": "RT_Mat"},
    "risk_to_type": {"Opportunity": "RT_Opport"},
}
# For the fields that hold a choice: XER's code for each that makes a difference, by its name key.
CODES = {
    field: {name_key(words): code for words, code in codes.items()}
    for field, codes in _CODES.items()
}
