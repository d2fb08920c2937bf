/* Bad arguments to the controller's contacts. */
#include "interface/arm.h"

static void contacts(void) {
    manip_controller *controller = NULL;
    CALL(manip_controller_create, model, NULL, &controller, message());
    DEFAULTS(manip_contact_options, contact);
    contact.frame = 0;
    contact.half_size[0] = contact.half_size[1] = 0.2;
    CALL(manip_controller_add_contact, handle(controller), OPTIONS(contact), INDEX_OR_NULL,
         message());
    contact.frame = tool;
    contact.reference = elbow;
    contact.half_size[0] = contact.half_size[1] = 0;
    CALL(manip_controller_add_contact, controller, &contact, NULL, message());
    CALL(manip_controller_set_contact_surface, handle(controller), below(2, 1), in_or_null(ones, 3),
         number(0.7));
    CALL(manip_controller_set_contact_target, handle(controller), below(2, 1), IN_FRAME,
         in_or_null(ones, 6));
    CALL(manip_controller_keep_balance, handle(controller), number(0.01));
    for (int tick = 0; tick < 3; tick++) {
        move_arm();
        CALL(manip_controller_step, handle(controller), STATE, out(nv));
        CALL(manip_controller_enable_contact, handle(controller), below(2, 1), tick % 2);
    }
    CALL(manip_controller_contact_wrench, handle(controller), below(2, 1), out(6));
    CALL(manip_controller_balance, handle(controller), REPORT(manip_balance_report));
    manip_controller_free(controller);
}

START_TEST(contacts_survive) {
    try_on_arm(MANIP_BASE_FLOATING, contacts);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, contacts_survive);
}
