"""Who may use each route. A route that is not here fails the tests.

A bare name stands for every method of that route that no other entry names.
"""

import re

OPERATOR, ADMINISTRATOR, VERIFIER = {"operator"}, {"administrator"}, {"verifier"}
PLANT_MANAGER, PROJECT_MANAGER = {"plant_manager"}, {"project_manager"}
DATA_ENTRY, MANAGERS = OPERATOR | PLANT_MANAGER, PLANT_MANAGER | PROJECT_MANAGER
MEMBERS = DATA_ENTRY | MANAGERS | ADMINISTRATOR | VERIFIER
SIGNED_IN = MEMBERS | {"stranger"}
ANYONE = SIGNED_IN | {"logger", "nobody"}

TABLE = [
    (
        ANYONE,
        "healthz api:schema api:docs sign-in sign-in-code password-reset password-reset-confirm "
        "join",
    ),
    (ANYONE, "manifest service-worker device device-session"),
    (MEMBERS, "journal-thumbnail api:journal-rounds-due"),
    (MANAGERS, "round-times api:journal-round-times"),
    (MEMBERS, "outage GET:api:outages-list api:outages-detail"),
    (PLANT_MANAGER, "outage-add outage-offer api:outages-list api:outages-offer"),
    (PROJECT_MANAGER, "outage-approve outage-reject api:outages-approve api:outages-reject"),
    (MANAGERS, "outage-withdraw api:outages-withdraw"),
    ({"logger"}, "api:feed-readings api:feed-alarms"),
    (
        SIGNED_IN,
        """portfolio account profile password-change authenticator-add authenticator-remove tokens
        token-add notices project-add check-pdf sign-out api:account-authenticator
        api:account-profile api:account-password api:tokens-list api:notices-list
        api:notices-read-all api:methodologies-list api:projects-list api:queue-list api:join-list
        api:check-pdf-list""",
    ),
    (
        SIGNED_IN,
        "address-send-proof address-prove api:account-send-proof api:account-prove-address",
    ),
    (MEMBERS, "project-leave api:leave-list"),
    (
        SIGNED_IN,
        """project-from-template project-from-copy project-from-folder api:new-project-templates
        api:new-project-from-template api:new-project-from-copy api:new-project-from-folder""",
    ),
    (
        MEMBERS,
        """GET:set-up api:set-up-list meter-template api:meters-template folder-export
        api:folder-export""",
    ),
    (DATA_ENTRY, "set-up"),
    (ADMINISTRATOR, "meter-import api:meters-import-file"),
    (PLANT_MANAGER, "set-up-report api:set-up-report"),
    (
        PROJECT_MANAGER,
        """set-up-columns api:uploads-set-up api:uploads-guesses set-up-result api:set-up-result
        set-up-records api:set-up-records""",
    ),
    (MEMBERS, "release-notice api:releases-notice api:releases-deadlines"),
    (MANAGERS, "journal-notified api:journal-notified"),
    (MEMBERS, "plant-panel wall api:plant-list"),
    (OPERATOR, "token-revoke api:tokens-detail notice api:notices-read"),  # the operator's own
    (
        MEMBERS,
        """project-home audit-trail audit-event file jobs GET:job job-progress members methodology
        project-details eligibility investment assets channels parameters duties journal
        journal-export journal-entry meters meter GET:imports delivery mappings loggers explorer
        explorer-export substitutions substitution periods nfr-export period GET:checks run
        run-trace check lapse-costs substitution-effect report-export period-export export findings
        outdated-reports
        delivery-reading api:deliveries-reading
        GET:finding reports report GET:report-sample period-report routine-reports routine-report
        routine-pdf GET:api:projects-detail api:overview-list api:files-content api:journal-export
        api:meters-cover api:meters-lapse-costs api:readings-list api:readings-completeness
        api:readings-export api:periods-nfr api:periods-latest-run api:runs-inputs api:runs-results
        api:runs-checks uncertainty api:runs-uncertainty
        api:runs-trace api:substitutions-effect GET:api:materiality-list api:reports-sample
        api:reports-standing api:routine-reports-pdf api:reports-export api:periods-export""",
    ),
    (
        MEMBERS,
        " ".join(
            f"GET:api:{name}-list GET:api:{name}-detail"
            for name in re.split(
                r"\s+",
                """audit-events files jobs members invitations crediting-periods estimates
                plan-revisions absent-sources assets parameters eligibility renewals
                investment-analysis channels duties duty-records journal meters installations
                calibrations periods reported-elsewhere uploads deliveries mappings loggers
                substitutions runs
                explanations approvals documents findings reports routine-reports""",
            )
        ),
    ),
    (MEMBERS, "meter-changes GET:meter-change api:meter-changes-list api:meter-changes-detail"),
    (PROJECT_MANAGER, "meter-change api:meter-changes-approve"),
    (DATA_ENTRY, "upload-tonnes api:uploads-daily-tonnes"),
    (PROJECT_MANAGER, "channel-tonnes api:channels-daily-tonnes"),
    (MEMBERS, "api:delivery-questions-list api:delivery-questions-detail"),
    (DATA_ENTRY, "question-settle api:delivery-questions-settle"),
    (MEMBERS - VERIFIER, "period-calculate api:periods-calculate"),
    (
        DATA_ENTRY,
        """imports upload upload-set-aside delivery-let-replace mapping-remove journal-add
        journal-round journal-figures journal-amend journal-round-amend journal-strike-out
        api:uploads-list api:uploads-detail api:uploads-preview api:uploads-start-import
        api:deliveries-let-replace api:mappings-detail api:journal-list api:journal-figures
        api:journal-round api:journal-amend api:journal-amend-round api:journal-strike-out""",
    ),
    (
        ADMINISTRATOR,
        """member-add member-edit member-remove signing-rule invitation-add invitation-remove
        meter-add meter-edit meter-remove meter-calibrate installation-add installation-edit
        installation-remove installation-swap calibration-supersede calibration-void
        calibration-certificate calibration-import logger-add logger-edit logger-revoke
        api:members-list api:members-detail api:members-signing-rule api:invitations-list
        api:invitations-detail api:meters-list api:meters-detail api:meters-calibrate
        api:installations-list api:installations-detail api:installations-swap
        api:calibrations-import-file api:calibrations-certificate api:calibrations-supersede
        api:calibrations-void api:loggers-list api:loggers-detail""",
    ),
    (
        PLANT_MANAGER,
        """delivery-withdraw substitution-add substitution-try checks report-start report-discard
        report-restate report-submit routine-add routine-issue api:deliveries-withdraw
        api:substitutions-list api:substitutions-trial api:periods-explain api:reports-list
        DELETE:api:reports-detail api:reports-restate api:reports-submit api:routine-reports-list
        api:routine-reports-issue""",
    ),
    (PLANT_MANAGER, "job api:jobs-retry"),  # who started it
    (
        PROJECT_MANAGER,
        """project-edit tier-guide crediting-add crediting-edit crediting-remove estimate-add
        estimate-edit estimate-remove plan-add renewal-add eligibility-add eligibility-edit
        investment-edit asset-add asset-edit asset-remove absence-add absence-edit absence-remove
        parameter-add parameter-edit parameter-remove channel-add channel-edit channel-remove
        facility-add calibration-approve calibration-reject period-add period-edit period-remove
        substitution-approve substitution-reject waiver-add waiver-remove materiality report-forgo
        report-reclaim report-approve routine-review api:projects-detail api:projects-tier
        api:crediting-periods-list api:crediting-periods-detail api:estimates-list
        api:estimates-detail api:plan-revisions-list api:absent-sources-list
        api:absent-sources-detail api:assets-list api:assets-detail api:parameters-list
        api:parameters-detail api:eligibility-list api:eligibility-detail api:renewals-list
        api:investment-analysis-list api:channels-list api:channels-detail
        api:channels-add-facility api:calibrations-approve api:calibrations-reject api:periods-list
        api:periods-detail api:substitutions-approve api:substitutions-reject api:approvals-list
        api:approvals-detail api:materiality-list api:reports-approve api:reports-forgo
        api:reports-reclaim api:routine-reports-review""",
    ),
    (
        PROJECT_MANAGER,
        "elsewhere-add elsewhere-remove api:reported-elsewhere-list api:reported-elsewhere-detail",
    ),
    (
        MEMBERS,
        "recalculation api:periods-recalculation "
        "methodology-versions methodology-effect GET:api:adoptions-list api:adoptions-effect",
    ),
    (PROJECT_MANAGER, "methodology-adopt api:adoptions-list"),
    (PROJECT_MANAGER, "duty-record api:duties-record"),  # whose duty this one is
    (PROJECT_MANAGER | ADMINISTRATOR, "duty-add duty-adjust api:duties-list api:duties-detail"),
    (
        MANAGERS,
        "substitution-withdraw report-text api:substitutions-withdraw api:findings-answer "
        "api:reports-detail",
    ),
    (
        MEMBERS,
        """run-readings report-sample-export report-comparison api:runs-readings api:reports-samples
        api:reports-sample-export api:reports-comparison api:reports-statement""",
    ),
    (VERIFIER, "report-sample api:reports-record-sample"),
    (MANAGERS | VERIFIER, "finding report-return api:reports-send-back"),
    (
        VERIFIER,
        "finding-add report-verify api:findings-list api:findings-assess api:reports-verify",
    ),
]
ALLOWED = {name: who for who, names in TABLE for name in names.split()}


def allowed_on(route):
    return ALLOWED.get(str(route)) or ALLOWED.get(route.name)
